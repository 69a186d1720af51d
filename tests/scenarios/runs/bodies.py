RUNS = "/api/v1/runs/"
RANGES = {"tons": 0.1, "components": {"methane": 0.3}}


def move(source, to, share=1, *materials):
    return {"from": source, "to": to, "share": share} | ({"materials": list(materials)} if materials else {})


def policy(*moves, name="Policy"):
    return {"name": name, "moves": list(moves)}


RECYCLE_HALF = policy(move("landfilling", "recycling", 0.5), name="Recycle half")


def request(*policies, **fields):
    return {"inventory": "us-msw-2018", "policies": list(policies or [RECYCLE_HALF]), **fields}
