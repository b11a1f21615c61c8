# shellcheck shell=sh
# A user with sudo, git and make runs the demonstration and builds every package.
. /shelf/packaging/clean-root/steps.sh

apt_get install git make
as_clerk git clone /shelf/project.bundle project
project=/home/clerk/project

as_clerk make -C project demo
test -s $project/build/demo.png
echo "ok: make demo, as a user with sudo"

as_clerk "make -C project deb rpm && python3 -m build --wheel --no-isolation project"
as_clerk "cd project && git status --porcelain" | diff /dev/null -
mv $project/dist /shelf/new
echo "ok: make deb, make rpm and a wheel"

# An older release to upgrade from.
version=$(dpkg-deb --field /shelf/new/*.deb Version)
as_clerk "cd project && sed -i 's/$version/0.1/' printer/wincor_printer/__init__.py ppd/*.ppd \
    packaging/rpm/*.spec && make deb rpm"
mv $project/dist /shelf/old
