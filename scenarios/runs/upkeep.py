"""Sending again whatever has stalled; see `warm.serving.upkeep`."""

from scenarios.runs import dispatch, work
from scenarios.runs.models import Chunk


def tick() -> None:
    work.show_life()
    due = Chunk.objects.filter(due_at__lte=dispatch.after(0)).values_list("run", flat=True)
    for run_id in dict.fromkeys(due):
        dispatch.send_due(run_id)
