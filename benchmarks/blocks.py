"""The cost of tabulating Liouville theory's blocks in both channels, against their level."""

from threadpoolctl import threadpool_limits

from measuring import cost, report
from strebel.fields.theories.genus2_tables import Theory, both_channels, tabulate
from strebel.support.limits import MAX_BLOCK_LEVEL
from strebel.support.tables import Row


def at_level(level: int) -> Row:
    def work() -> None:
        tabulate.cache_clear()
        both_channels(theory)

    theory = Theory(False, level, 0.22)
    return {"level": level, "triples": len(theory.rule.squares) ** 3} | cost(work)


if __name__ == "__main__":
    with threadpool_limits(1):
        rows = [at_level(level) for level in range(4, MAX_BLOCK_LEVEL + 1, 2)]
    report("blocks", [row | {"over_level_4": row["seconds"] / rows[0]["seconds"]} for row in rows])
