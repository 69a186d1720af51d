from tests.support.probe import traces


def tick():
    traces.leave("ticks")
    raise RuntimeError("the probe always fails")
