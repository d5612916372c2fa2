# The time and the memory that jobs ask for.


def minutes(seconds):
    """A time limit that leaves room for a node four times slower than the one measured."""
    return 5 + round(4 * seconds / 60)


def if_grouped(group, seconds=0):
    """Only short jobs share a submission, and only if --group-components gives it a size."""

    def chosen(wildcards):
        sized = getattr(workflow.group_settings, "group_components", {})  # a report has none
        return group if group in sized and minutes(seconds) <= 12 else None

    return chosen


def chunk_memory(sampler):
    """In megabytes, for a job that holds one chunk."""
    declared = SAMPLERS[sampler]
    return 1000 + declared.chunk_samples * (20 + declared.points) // 10_000


def drawing_minutes(sampler, samples, with_pilot=True):
    declared = SAMPLERS[sampler]
    pilot = 0 if declared.pilot is None or not with_pilot else declared.pilot or 10**6
    return minutes(60 + declared.seconds * (samples + pilot) * max(declared.points / 8, 1))


def estimating_seconds(samplers, each):
    """`each` is for one sample. A block with no samples takes a quadrature for each point."""
    return 20 + sum(
        each * declared.chunks * declared.chunk_samples * max(declared.points / 8, 1)
        + 10 * declared.points * (not declared.chunk_samples)
        for declared in map(SAMPLERS.get, samplers)
    )
