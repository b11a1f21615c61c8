# shellcheck shell=sh
# The demonstration as root, from a folder that the user lp cannot enter.
. /shelf/packaging/clean-root/steps.sh

apt_get install git make
git clone /shelf/project.bundle /root/project
make -C /root/project demo
test -s /root/project/build/demo.png
echo "ok: make demo, as root"
