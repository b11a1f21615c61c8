# shellcheck shell=sh
# A user's git URL in a virtual environment. The repository is gone before anything is printed.
. /shelf/packaging/clean-root/steps.sh

install_for_virtual_environment git
git clone /shelf/project.bundle /srv/source
chown -R clerk: /srv/source
note_files
try_virtual_environment git+file:///srv/source
