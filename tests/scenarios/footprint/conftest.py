from tests.scenarios.runs.conftest import drain, finish, queue, submit

__all__ = ["drain", "finish", "queue", "submit"]
