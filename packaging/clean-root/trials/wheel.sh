# shellcheck shell=sh
# The wheel in a virtual environment, with the newest libraries that pip finds.
. /shelf/packaging/clean-root/steps.sh

install_for_virtual_environment
note_files
try_virtual_environment /shelf/new/*.whl
