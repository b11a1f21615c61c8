import sys

from wincor_admin import terminal


def test_a_table_lines_up_and_lets_no_control_character_through():
    rows = [("a\x1b[2J", 1), ("b\n", 22)]
    assert terminal.table(rows, ("NAME", "N")) == "NAME   N\na [2J  1\nb      22"


def test_progress_shows_on_a_terminal_only_and_leaves_the_line_clean(capsys, monkeypatch):
    monkeypatch.setattr(terminal, "_QUIET_SECONDS", 0)
    for on_terminal, expected in ((False, ""), (True, "\r\x1b[KStoring: 25 %\r\x1b[K")):
        monkeypatch.setattr(sys.stderr, "isatty", lambda answer=on_terminal: answer)
        with terminal.progress("Storing", 200) as report:
            report(50)
            report(51)
        assert capsys.readouterr().err == expected
