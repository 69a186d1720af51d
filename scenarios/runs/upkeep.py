"""Sending again whatever has stalled; see `warm.serving.upkeep`."""

from scenarios.runs import jobs


def tick() -> None:
    jobs.show_life()
    jobs.resend_stalled()
