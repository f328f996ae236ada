"""What a failure costs."""

# What multiplies the loss to give the risk: the chance of at least one failure, or their expected number.
PROBABILITY, EXPECTED_FAILURES = RISK_BASES = ("probability", "expected failures")


def loss_per_failure(
    downtime: float, loss_per_hour: float, repair_time: float, labour_per_hour: float, material: float, part: float
) -> float:
    """The system performance loss: lost production, labour, material and the part. Times are in hours."""
    return downtime * loss_per_hour + repair_time * labour_per_hour + material + part
