from tests.scenarios.bodies import flow, move

# WARM 15, MTCO2E a short ton of glass: 0.02025452 landfilled, and -0.27609018 recycled.
GLASS_SAVING = 0.2963447


def glass(**more):
    """100 tons a month. Of them 20 are recycled in 2023, 30 in 2024, and 50 in seven months of 2025."""
    baseline = [
        flow("glass", pathway, tons, period=f"{year}-{month:02}")
        for year, last_month, recycled in ((2023, 12, 20), (2024, 12, 30), (2025, 7, 50))
        for month in range(1, last_month + 1)
        for pathway, tons in (("recycling", recycled), ("landfilling", 100 - recycled))
    ]
    alternatives = [{"name": "All of it", "moves": [move("landfilling", "recycling", 1)]}]
    return {
        "name": "Glass",
        "factor_set": "warm-15",
        "baseline": baseline,
        "alternatives": alternatives,
        **more,
    }
