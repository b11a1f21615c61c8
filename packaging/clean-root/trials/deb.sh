# shellcheck shell=sh
# The Debian package, with only what it depends on.
. /shelf/packaging/clean-root/steps.sh

apt_get satisfy "$(dpkg-deb --field /shelf/new/*.deb Depends)"
note_files
apt_get install /shelf/old/*.deb
# Installing the old one again shows the trigger its date, which the new one must differ from.
try_driver /usr/bin/wincor 'dpkg --install /shelf/old/*.deb' 'dpkg --install /shelf/new/*.deb'
apt_get remove wincor-cups
expect_only_users_data
apt_get purge wincor-cups
expect_only_users_data
