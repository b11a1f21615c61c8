import os
import socket

from wincor_spooler.channels import Answer, BackChannel, SideChannel


def test_the_back_channel_drops_what_nobody_reads():
    reader, writer = os.pipe()
    channel = BackChannel(writer)

    for _ in range(100):
        channel.send(b"x" * 4096)

    assert 0 < len(os.read(reader, 1 << 20)) < 100 * 4096
    os.close(reader)
    channel.send(b"after the last filter has gone")
    os.close(writer)


def test_an_ordinary_file_with_a_channels_number_is_left_alone(tmp_path):
    with (tmp_path / "file").open("w+b") as file:
        BackChannel(file.fileno()).send(b"reply")
        SideChannel(file.fileno()).answer(1, Answer.OK)

    assert (tmp_path / "file").read_bytes() == b""


def test_side_channel_requests_may_come_together_or_in_pieces():
    ours, theirs = socket.socketpair()
    with ours, theirs:
        channel = SideChannel(ours.fileno())
        assert channel.requests() == []

        theirs.send(b"\x02\0\0\0" + b"\x06\0\0\x03ab")
        assert channel.requests() == [2]
        theirs.send(b"c\x05\0\0\0")
        assert channel.requests() == [6, 5]

        channel.answer(5, Answer.OK, b"\x21")
        assert theirs.recv(100) == b"\x05\x01\0\x01\x21"

        theirs.close()
        assert (channel.requests(), channel.fd) == ([], None)
