"""Getting a job onto the paper exactly once. No I/O and no clock: all that is behind a `Port`.

    procedure   the job, and what each kind of command needs
    greeting    before it: waiting for a printer that works
    cleanup     after it: leaving the printer fit for the next job
    dialogue    questions to the printer, each waited for until it is settled
    exchange    the one loop that writes, listens and gives up
    outbox      bytes on their way out, and where the commands in them end
    marks       how far the printer has got
    watch       how the printer is, and when to ask it again
    feed        the job's commands

One rule carries the rest: never more is sent than the printer's buffer holds. So even a printer
that has stopped is between two commands, and can be asked why, told to go on, or told to forget.
"""
