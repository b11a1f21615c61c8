"""A QEMU guest with a real USB stack, for machines whose own kernel has none to spare.

The guest sees this machine's files, under an overlay that takes its writes, and has no network.
Inside it, `rig.gadget` plugs printers in.
"""

import contextlib
import fcntl
import functools
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from rig import ROOT, SOURCE_ROOTS
from rig.tools import missing, need

_CACHE = ROOT / "build" / "guest"
_KERNEL_PACKAGE = "linux-image-amd64"
_MODULES = (
    *("virtio_pci", "9pnet_virtio", "9p", "overlay"),
    *("usblp", "cdc-acm", "libcomposite", "usb_f_printer", "usb_f_acm", "dummy_hcd"),
)
_MODULE_OPTIONS = {"dummy_hcd": "num=2"}

_INIT = """\
#!/busybox sh
/busybox mkdir /bin /host /changes /new
/busybox --install -s /bin
{insmod}
share="-t 9p -o trans=virtio,version=9p2000.L,msize=512000"
mount $share,ro,cache=loose host /host
mount -t tmpfs changes /changes
mkdir /changes/upper /changes/work
mount -t overlay -o lowerdir=/host,upperdir=/changes/upper,workdir=/changes/work root /new
mount -t proc proc /new/proc
mount -t sysfs sys /new/sys
mount -t configfs config /new/sys/kernel/config
mount -t devtmpfs dev /new/dev
mkdir /new/dev/pts
mount -t devpts pts /new/dev/pts
mount -t tmpfs run /new/run
mkdir /new/run/exchange
mount $share exchange /new/run/exchange
ip link set lo up
chroot /new /bin/sh /run/exchange/command >/new/run/exchange/output 2>&1
sync
poweroff -f
"""


def assert_passes_in_guest(cases, seconds):
    """Every test in the file must have run, and none may have failed or been skipped."""
    failures = _run_tests(cases, seconds)
    written = re.findall(r"^def (test_\w+)", cases.read_text(), re.MULTILINE)
    assert list(failures) == written, f"ran {list(failures)} of {written}"
    report = "\n\n".join(f"{name}\n{text}" for name, text in failures.items() if text is not None)
    assert not report, report


def _run_tests(path, seconds):
    """Run a file of pytest cases in the guest. Gives each one's failure by its name, or None."""
    with tempfile.TemporaryDirectory() as folder:
        exchange = Path(folder)
        pytest = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "-p", "timeout"]
        output = run_in_guest([*pytest, "--junitxml=/run/exchange/report", path], exchange, seconds)
        if not (exchange / "report").exists():
            raise RuntimeError(f"the guest did not finish its tests:\n{output[-4000:]}")
        cases = ElementTree.parse(exchange / "report").iter("testcase")
        return {case.get("name"): "".join(case.itertext()) if len(case) else None for case in cases}


def run_in_guest(command, exchange, seconds):
    """Boot, run a command as root in the checkout, and give its output.

    The folder `exchange` is /run/exchange in the guest, and the only one whose changes last.
    """
    qemu = need("qemu-system-x86_64")
    kernel, initramfs = _boot_files()
    environ = {
        "PATH": "/usr/sbin:/usr/bin:/sbin:/bin",
        "PYTHONPATH": ":".join(str(ROOT / name) for name in (*SOURCE_ROOTS, "tests")),
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "CI": os.environ.get("CI", ""),
    }
    words = ["env", "-C", ROOT, *(f"{name}={value}" for name, value in environ.items()), *command]
    (exchange / "command").write_text(shlex.join(map(str, words)))
    share = "local,security_model=none,multidevs=remap"
    machine = [
        *(qemu, "-accel", "tcg", "-cpu", "Nehalem", "-m", "1024"),
        *("-nic", "none", "-nographic", "-no-reboot"),
        *("-kernel", kernel, "-initrd", initramfs),
        *("-append", "console=ttyS0 quiet panic=-1 mitigations=off cryptomgr.notests"),
        *("-virtfs", f"{share},mount_tag=host,path=/,readonly=on"),
        *("-virtfs", f"{share},mount_tag=exchange,path={exchange}"),
    ]
    try:
        console = _run(*machine, timeout=seconds)
    except subprocess.TimeoutExpired:
        console = f"The guest was stopped after {seconds} s."
    output = exchange / "output"
    return console + (output.read_text(errors="replace") if output.exists() else "")


@functools.cache
def _boot_files():
    _CACHE.mkdir(parents=True, exist_ok=True)
    kernel, initramfs, recipe = _CACHE / "vmlinuz", _CACHE / "initramfs", _CACHE / "recipe"
    wanted = repr((_MODULES, _MODULE_OPTIONS, _INIT))
    with (_CACHE / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not recipe.exists() or recipe.read_text() != wanted:
            with tempfile.TemporaryDirectory() as folder:
                unpacked = Path(folder, "kernel")
                _run("dpkg-deb", "-x", _kernel_package(), unpacked)
                shutil.copy(next(unpacked.glob("boot/vmlinuz-*")), kernel)
                initramfs.write_bytes(_initramfs(unpacked, Path(folder, "initramfs")))
            recipe.write_text(wanted)
    return kernel, initramfs


def _kernel_package():
    """Debian's kernel, downloaded and not installed. Ubuntu's lacks the dummy USB controller."""
    if not any(_CACHE.glob("*.deb")) and not _download_kernel():
        # The package lists may be missing, or name a kernel that has since been replaced.
        _run("apt-get", "update", check=False)
        if not _download_kernel():
            missing(f"Debian's package {_KERNEL_PACKAGE}")
    return next(_CACHE.glob("*.deb"))


def _download_kernel():
    depends = _run(need("apt-cache"), "depends", _KERNEL_PACKAGE, check=False)
    name = re.search(r"Depends: (linux-image-\S+)", depends)
    with tempfile.TemporaryDirectory() as folder, contextlib.suppress(RuntimeError):
        if name:
            _run("apt-get", "download", name[1], cwd=folder)
            return shutil.move(next(Path(folder).glob("*.deb")), _CACHE)
    return None


def _initramfs(unpacked, folder):
    modules = next(unpacked.glob("**/lib/modules/*"))
    base, version = modules.parents[2], modules.name
    _run(need("depmod"), "-b", base, version)
    modprobe = (need("modprobe"), "-C", os.devnull, "-d", base, "-S", version, "--show-depends")
    paths = dict.fromkeys(re.findall(r"insmod (\S+)", _run(*modprobe, "-a", *_MODULES)))
    folder.mkdir()
    shutil.copy(need("busybox"), folder / "busybox")
    names = [Path(shutil.copy(path, folder)).name for path in paths]
    insmod = (f"insmod /{name} {_MODULE_OPTIONS.get(name.split('.')[0], '')}" for name in names)
    (folder / "init").write_text(_INIT.format(insmod="\n".join(insmod)))
    (folder / "init").chmod(0o755)
    listing = "\n".join(["busybox", "init", *names]).encode()
    cpio = [need("cpio"), "-o", "-H", "newc"]
    return subprocess.run(cpio, input=listing, cwd=folder, capture_output=True, check=True).stdout


def _run(*command, check=True, **options):
    result = subprocess.run(
        [str(word) for word in command], stdin=subprocess.DEVNULL, capture_output=True, **options
    )
    output = (result.stdout + result.stderr).decode(errors="replace")
    if check and result.returncode:
        raise RuntimeError(f"{command} failed:\n{output}")
    return output
