"""Random values of the kinds that people type into forms and sheets."""

import random

_NAMES = (
    "Ana, Li, Omar, Ivy, Jill, Noor, O'Neil, Bo Chen, J. Smith, Oslo, Lima, Illinois, McCoy, Zoe, "
    "Will, Quinn, Kyoto, Eva Diaz, Yusuf, Otto"
)
_UNITS = "°C", "kg", "km", "ms", "MB", "ml", "V", "mm", "px", "GHz"


def random_value(rng: random.Random) -> str:
    def between(low: int, high: int) -> int:
        return rng.randint(low, high)

    whole = between(1, 10 ** between(1, 3))
    decimal = f"{rng.uniform(0, 10 ** between(0, 3)):.{between(1, 3)}f}"
    money = f"{rng.uniform(0, 10 ** between(1, 4)):,.2f}"
    year, month, day = between(1970, 2039), between(1, 12), between(1, 28)
    hour, minute = between(0, 23), between(0, 59)
    repeated = rng.choice(["", str(whole)]) + str(between(1, 9)) * between(2, 4)
    kinds = [
        [str(between(1, 9))],
        ["0", "0", "0.0", "0.00", str(between(0, 9))],
        [repeated, str(whole * 10 ** between(1, 3))],
        [str(between(10, 10 ** between(2, 6)))],
        [f"-{whole}", f"-{decimal}"],
        [decimal],
        [f"{between(1000, 10 ** between(4, 7)):,}", f"{rng.uniform(1e3, 1e5):,.2f}"],
        [f"+ {money}", f"+{whole}", f"- {money}", f"< {whole}", f"> {whole}"],
        [f"{whole}%", f"{decimal}%", f"{whole} %"],
        [f"${money}", f"£{money}", f"{money} €", f"-${money}"],
        [f"{rng.choice([whole, decimal])} {rng.choice(_UNITS)}", f"{between(-20, 40)} °C"],
        [f"({whole})", f"({money})", "--"],
        [f"{year}-{month:02}-{day:02}", f"{month}/{day}/{year}", f"{day:02}.{month:02}.{year}"],
        [f"{hour:02}:{minute:02}", f"{hour}:{minute:02}:{day:02}", f"{month}:{minute:02} PM"],
        [f"{rng.choice('ABCDEFGHKMNPRSTXZ')}-{whole}", f"{rng.choice(['INV', 'SKU', 'Q'])}{whole}"],
        _NAMES.split(", "),
    ]
    return rng.choice(rng.choice(kinds))
