"""Sending again whatever has stalled; see `warm.serving.upkeep`."""

from scenarios.runs import dispatch, work
from scenarios.runs.models import Chunk
from warm.jobs import due


def tick() -> None:
    work.show_life()
    run_ids = due(Chunk.objects.all()).values_list("run", flat=True)
    for run_id in dict.fromkeys(run_ids):
        dispatch.send_due(run_id)
