"""Each student's series, drawn from the seed, the topics and their own name, and from nothing else."""

import hashlib
import json
import math
import secrets
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

import cpcore
from cpcore.arrays import Floats
from cpdash.homework.names import file_stem, identity
from cpdash.homework.topics import LENGTH, TOPICS

SHARE_WITH_CHANGE = 2 / 3
# With these, every value has three digits and one decimal, so all the students' files are the same size.
LEVELS = (400, 600)
NOISE_SDS = (6, 8, 10, 12, 14, 16, 18, 20)
DECIMALS = 1
OUTLIER_SDS = (8, 10)
SIZES_OF_INTEREST = (0.4, 0.45, 0.5, 0.55, 0.6)  # in SDs: stops of the Power lesson's slider
SEED_BYTES = 8
SAFE_SEED_LENGTH = 12


@dataclass(frozen=True)
class Brief:
    """All that a student's sheet is made from. None of it depends on the truth."""

    student: str
    noise_sd: int
    size_of_interest: float
    """The change that the question on power is about, in SDs."""

    @property
    def data_file(self) -> str:
        return f"{file_stem(self.student)}.csv"

    @property
    def sheet_file(self) -> str:
        return f"{file_stem(self.student)}.html"


@dataclass(frozen=True)
class Truth:
    topic: str
    level: float
    tau: int | None
    """None if nothing changed."""
    size: float
    outlier: int | None
    """Its observation, counting from 1."""

    @property
    def means(self) -> Floats:
        return self.level + self.size * (np.arange(LENGTH) >= (self.tau or LENGTH))


@dataclass(frozen=True)
class Task:
    brief: Brief
    truth: Truth
    csv: bytes


def new_seed() -> str:
    """There is no default seed, since a student who has cpdash could make the key from one."""
    return secrets.token_hex(SEED_BYTES)


def checked_seed(text: str) -> str:
    seed = " ".join(text.split())  # as the key shows it
    if not (seed and seed.isprintable()):
        raise ValueError("The seed must be some letters or digits.")
    return seed


def seed_warnings(seed: str) -> list[str]:
    warning = (
        "This seed is short, and a student who guesses it can make the key. "
        f"For work that counts, use {SAFE_SEED_LENGTH} or more random characters."
    )
    return [warning] * (len(seed) < SAFE_SEED_LENGTH)


def _stream(*words: str) -> np.random.Generator:
    return np.random.default_rng(int.from_bytes(hashlib.sha256(json.dumps(words).encode()).digest()))


def draw_task(student: str, seed: str, topics: Sequence[str]) -> Task:
    rng = _stream(seed, identity(student))
    brief = Brief(student, int(rng.choice(NOISE_SDS)), float(rng.choice(SIZES_OF_INTEREST)))
    # If two homeworks with one seed shared their noise, the difference between them would be the truth.
    rng = _stream(seed, identity(student), *topics)
    truth = _draw_truth(rng, topics, brief.noise_sd)
    noise = cpcore.simulate_series(LENGTH, noise=cpcore.Noise(phi=TOPICS[truth.topic].phi), rng=rng)[0]
    if truth.outlier:
        noise[truth.outlier - 1] = _either_sign(rng) * rng.uniform(*OUTLIER_SDS)
    values = truth.means + brief.noise_sd * noise
    rows = (f"{number},{value:.{DECIMALS}f}\n" for number, value in enumerate(values, 1))
    return Task(brief, truth, f"observation,value\n{''.join(rows)}".encode())


def _draw_truth(rng: np.random.Generator, topics: Sequence[str], noise_sd: int) -> Truth:
    level = round(rng.uniform(*LEVELS), DECIMALS)
    name = topics[int(rng.integers(len(topics)))]
    topic = TOPICS[name]
    outlier = int(rng.choice(topic.outlier_rows)) + 1 if topic.outlier_rows else None
    if rng.random() >= SHARE_WITH_CHANGE:
        return Truth(name, level, None, 0.0, outlier)
    tau = int(rng.choice(topic.taus))
    size = _either_sign(rng) * noise_sd * topic.signal / math.sqrt(tau * (LENGTH - tau) / LENGTH)
    return Truth(name, level, tau, round(size, DECIMALS), outlier)


def _either_sign(rng: np.random.Generator) -> int:
    return int(rng.choice((-1, 1)))
