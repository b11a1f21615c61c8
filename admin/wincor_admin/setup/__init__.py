"""The steps from a plugged-in printer to a queue: find it, ask it, and make the queue."""
