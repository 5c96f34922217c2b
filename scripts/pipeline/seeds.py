"""Seeds that depend on a job's name, never on the order or number of jobs."""

import hashlib


def derived_seed(master: int, *job: object) -> int:
    """Derive a job's seed from the master seed and the parts of the job's name."""
    name = "/".join(map(str, (master, *job)))
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:8])
