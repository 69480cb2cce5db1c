"""Damage an input in ways that get past its outer syntax, where random bytes would not."""

import io
import json
import re
import zipfile
from random import Random
from typing import Any

_NUMBERS = [0, -1, 1, 0.5, 86_400, 315_360_000, 10**12, 2**31, 2**63, -(2**63), 1e308, 5e-324, float("nan")]
_TEXTS = [
    *("", " ", "*", "/", "\x00", "\ud800", "=1+1", "<b>", "주문", "٣", "²", "x" * 201, "9" * 5000),
    *("1e999999999", "1e-999999999", "0e999999999", "NaN", "-0", "1,5", "1.000,5", "1_000", "50%"),
    *("0001-01-01T00:00+23:59", "1900-01-01", "9000-12-31T23:59", "9999-12-31T23:59:59-23:59", "2027-02-30"),
    *("2027-03-28T02:30", "2027-W01-1", "03/04/2027", "24:00", "25:00", "00:00", "Pacific/Apia", "Europe", "../UTC"),
]
_VALUES = [*_NUMBERS, *_TEXTS, None, True, [], {}, [[]], [{}], [None], {"id": []}]
_WORD = re.compile(rb"[^\s,;<>\"=]+")


def mutate(data: bytes, random: Random) -> bytes:
    """One step, suited to what the data looks like."""
    if random.random() < 0.9:
        try:
            return _mutate_zip(data, random) if data.startswith(b"PK") else _mutate_json(data, random)
        except Exception:  # It is neither, or is already too broken.
            pass
    return _mutate_bytes(data, random)


def _mutate_bytes(data: bytes, random: Random) -> bytes:
    words = [found.span() for found in _WORD.finditer(data)]
    if words and random.random() < 0.7:
        (begin, end), other = random.choice(words), data[slice(*random.choice(words))]
        odd = str(random.choice([*_NUMBERS, *_TEXTS])).encode(errors="surrogatepass")
        return data[:begin] + random.choice([odd, odd, other]) + data[end:]
    begin = random.randint(0, len(data))
    end = begin + random.choice([0, 1, 1, 8, 200])
    return data[:begin] + random.choice([b"", random.randbytes(1), data[begin:end] * 2]) + data[end:]


def _mutate_json(data: bytes, random: Random) -> bytes:
    document = [json.loads(data)]
    places = _places(document)
    (owner, key), (other, other_key) = random.choice(places), random.choice(places)
    chance = random.random()
    if chance < 0.15 and owner is not document:
        del owner[key]
    elif chance < 0.25 and isinstance(owner, list):
        owner.append(owner[key])
    elif chance < 0.4:
        owner[key] = json.loads(json.dumps(other[other_key]))
    elif chance < 0.7:
        owner[key] = random.choice(_TEXTS if isinstance(owner[key], str) else _NUMBERS)
    else:
        owner[key] = random.choice(_VALUES)
    return json.dumps(document[0]).encode()


def _places(node: Any) -> list[tuple[Any, Any]]:
    keys = list(node) if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ()
    return [place for key in keys for place in ((node, key), *_places(node[key]))]


def _mutate_zip(data: bytes, random: Random) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(out, "w") as target:
        chosen = random.choice([name for name in source.namelist() if re.search("sheet|Strings|styles|book", name)])
        for name in source.namelist():
            content = source.read(name)
            target.writestr(zipfile.ZipInfo(name), _mutate_bytes(content, random) if name == chosen else content)
    return out.getvalue()
