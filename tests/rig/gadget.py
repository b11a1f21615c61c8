"""Devices on the USB bus of the guest that `rig.guest` boots. They work nowhere else."""

import os
from pathlib import Path

from rig.scheduler import wait_for
from wincor_emulator import Pump
from wincor_printer.models import MODELS, USB_VENDOR

_GADGETS = Path("/sys/kernel/config/usb_gadget")
_DEVICES = Path("/sys/bus/usb/devices")


class Gadget:
    """One function behind one of the guest's two sockets, 0 and 1."""

    def __init__(self, function, vendor, product, socket=0, **settings):
        self.socket = socket
        self._folder = _GADGETS / f"gadget{socket}"
        self.function = self._folder / "functions" / f"{function}.{socket}"
        self._configuration = self._folder / "configs" / "only.1"
        self._settings = {
            self._folder / "idVendor": hex(vendor),
            self._folder / "idProduct": hex(product),
            **{self.function / name: value for name, value in settings.items()},
        }

    def __enter__(self):
        for folder in (self._folder, self.function, self._configuration):
            folder.mkdir()
        for path, value in self._settings.items():
            path.write_text(value)
        (self._configuration / "function").symlink_to(self.function)
        self.plug()
        return self

    def __exit__(self, *_):
        if self.plugged:
            self.unplug()
        (self._configuration / "function").unlink()
        for folder in (self._configuration, self.function, self._folder):
            folder.rmdir()

    @property
    def port(self):
        return f"{self.socket + 1}-1"

    @property
    def plugged(self):
        return (_DEVICES / self.port).exists()

    @property
    def driver(self):
        """The name of the kernel driver that has its first interface, if any."""
        link = _DEVICES / f"{self.port}:1.0" / "driver"
        return link.resolve().name if link.exists() else None

    @property
    def bus_address(self):
        """Changes when the device is plugged in again."""
        return (_DEVICES / self.port / "devnum").read_text()

    def plug(self, socket=None):
        self.socket = self.socket if socket is None else socket
        (self._folder / "UDC").write_text(f"dummy_udc.{self.socket}")
        wait_for(lambda: self.driver, "the kernel to take the device")

    def unplug(self):
        (self._folder / "UDC").write_text("\n")
        wait_for(lambda: not self.plugged, "the device to go")


class UsbPrinter(Gadget):
    """The emulator behind a printer-class gadget with no serial number. `server` runs it."""

    def __init__(self, printer, socket=0, product=None, **options):
        model = MODELS[printer.model.name]
        # The gadget cuts two bytes off the id. Few buffers make a stall reach the host soon.
        device_id = f"MFG: Wincor Nixdorf; CMD: ESC/POS; MDL: {model.name};  "
        product = product or model.usb_product
        super().__init__("printer", USB_VENDOR, product, socket, pnp_string=device_id, q_len="2")
        self.printer = printer
        self._name = model.name
        self._options = options

    @property
    def uri(self):
        return f"wincor://usb/{self._name}?port={self.port}"

    def plug(self, socket=None):
        before = set(Path("/dev").glob("g_printer*"))
        super().plug(socket)
        (device,) = set(Path("/dev").glob("g_printer*")) - before
        self._fd = os.open(device, os.O_RDWR)
        self.server = Pump(self.printer, self._fd, **self._options).__enter__()

    def unplug(self):
        self.server.__exit__()
        os.close(self._fd)
        super().unplug()
