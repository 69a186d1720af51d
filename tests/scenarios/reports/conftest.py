from tests.factors.conftest import parent, private_set

__all__ = ["parent", "private_set"]
