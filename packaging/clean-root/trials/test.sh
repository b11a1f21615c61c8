# shellcheck shell=sh
# The whole test run, which must install all that it needs. It is slow, so it runs only if named.
. /shelf/packaging/clean-root/steps.sh

apt_get install git make
git clone /shelf/project.bundle /root/project
CI=true make -C /root/project test
echo "ok: make test, as root"
