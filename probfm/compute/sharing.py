"""Send a sampler to every rank, with one copy of its large arrays per node."""

import io
import pickle
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from probfm.compute.ranks import Ranks

_LARGE = 1 << 16  # bytes
_ALIGNMENT = 64
_PIECE = 1 << 30  # MPI counts in 32 bits

Array = NDArray[Any]


@dataclass(frozen=True)
class PackedSampler:
    pickled: bytes
    new: list[tuple[int, tuple[int, ...], str]]  # the key, shape and type of arrays not yet sent


class Sharing:
    """Each large array travels once, however many samplers hold it. None may change afterwards."""

    def __init__(self, ranks: Ranks) -> None:
        mpi = ranks.mpi
        world = ranks.mpi.COMM_WORLD
        self.ranks = ranks
        self.node = world.Split_type(mpi.COMM_TYPE_SHARED, key=ranks.rank)
        self.leads_node = self.node.rank == 0
        self.leaders = world.Split(0 if self.leads_node else mpi.UNDEFINED, ranks.rank)
        self.originals: dict[int, Array] = {}  # on the first rank, by id
        self.shared: dict[int, Array] = {}
        self.windows: list[Any] = []

    def pack(self, value: object) -> PackedSampler:
        stream = io.BytesIO()
        originals = self.originals
        new = []

        class Packer(pickle.Pickler):
            def persistent_id(self, item: object) -> int | None:
                if not isinstance(item, np.ndarray) or item.nbytes < _LARGE:
                    return None
                if id(item) not in originals:
                    originals[id(item)] = item
                    new.append((id(item), item.shape, item.dtype.str))
                return id(item)

        Packer(stream).dump(value)
        return PackedSampler(stream.getvalue(), new)

    def unpack(self, packed: PackedSampler) -> Any:
        """To be called on every rank."""
        if packed.new:
            self._receive(packed)
        shared = self.shared

        class Unpacker(pickle.Unpickler):
            def persistent_load(self, key: int) -> Array:
                return shared[key]

        return Unpacker(io.BytesIO(packed.pickled)).load()

    def _receive(self, packed: PackedSampler) -> None:
        sizes = [int(np.prod(shape)) * np.dtype(kind).itemsize for _, shape, kind in packed.new]
        starts = np.cumsum([0, *(-(-size // _ALIGNMENT) * _ALIGNMENT for size in sizes)]).tolist()
        size = starts[-1] if self.leads_node else 0
        self.windows.append(self.ranks.mpi.Win.Allocate_shared(size, 1, comm=self.node))
        memory = np.frombuffer(self.windows[-1].Shared_query(0)[0], np.uint8, starts[-1])
        for (key, shape, kind), start, size in zip(packed.new, starts, sizes, strict=False):
            self.shared[key] = memory[start : start + size].view(kind).reshape(shape)
            if self.ranks.is_first:
                self.shared[key][...] = self.originals[key]
        for start in range(0, len(memory), _PIECE) if self.leads_node else ():
            self.leaders.Bcast(memory[start : start + _PIECE])
        self.windows[-1].Fence()

    def close(self) -> None:
        self.shared.clear()
        while self.windows:
            self.windows.pop().Free()
