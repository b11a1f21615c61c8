"""Getting a job onto the paper exactly once. No I/O and no clock: all that is behind a `Port`.

    procedure   what each kind of command needs, and what to do after a cancel
    exchange    the one loop that writes, listens and gives up
    outbox      bytes on their way out, and where the commands in them end
    marks       how far the printer has got
    watch       how the printer is, and when to ask it again
    feed        the job's commands

One rule carries the rest: never more is sent than the printer's buffer holds. So even a printer
that has stopped is between two commands, and can be asked why, told to go on, or told to forget.
"""
