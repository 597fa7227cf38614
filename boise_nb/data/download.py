"""Finding the files of the public data sets: a local folder, the cache, or a download."""

import os
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from boise_nb.errors import DownloadError

HOST = "https://raw.githubusercontent.com"
_INFORMERS = "SpencerEricksen/informers/5fd3934f5789c371026fc9eece1846ff1294122b/data"


@dataclass(frozen=True)
class Source:
    """Where a file lies (repository, commit and path), and its SHA-256."""

    path: str
    sha256: str


SOURCES = {
    "pkis1.csv": Source(
        f"{_INFORMERS}/pkis1.csv",
        "ce40626a04fc6f957a4b00d0d82874af5bbeae35d3c5ec7b4de91b6deae6a859",
    ),
    "data_newtargs_pkis1cpds.csv": Source(
        f"{_INFORMERS}/data_newtargs_pkis1cpds.csv",
        "bb7c62a6712e850f6763de3c5c28b4852d9d8f6b11207a13a49c67c8cb33076a",
    ),
    "pkis1_uniq_ecfp4_1024.fps": Source(
        f"{_INFORMERS}/compounds/pkis1_uniq_ecfp4_1024.fps",
        "3b97645069fe50cbc30bf3c5236243175094cf3746bccb88b8342bf5bb08cfe4",
    ),
    "GDSC_ic50.rda": Source(
        "yup958/BOISE/9da3b478e170c031ca391799d542db7ef64d87d7/R_package/data/GDSC_ic50.rda",
        "dab105be06b5186021ec9fff7a78ed9ac3a999119ad21f8c51d8d23b52df98de",
    ),
    "complete_matrix_output_GDSCv1.txt": Source(
        "maese005/oncoPredict/de58d4dc9f7faca6ebf12d0a7ea01ad3df3dd6db/vignettes/GLDS/"
        "complete_matrix_output GDSCv1.txt",
        "f43bd11577aa1feb3c723ffe45b231ff1b4a8366f412b3cbef2a25ed424913e9",
    ),
    "cancerxgene_BRCA_IC_GDSC1.csv": Source(
        "lujunyan1118/DepInfeR_workflow/9e7e55b3ed798745028a79aac57f83683bf06741/data/GDSC/"
        "cancerxgene_BRCA_IC_GDSC1.csv",
        "2841f7edf12ba7ea302f98ab7e92e1dcd27bbd3f28a7d0f37864832e7d2d74c2",
    ),
}


def fetch(name: str) -> Path:
    """The path of a checked copy of a public file.

    A copy in ``BOISE_NB_DATA`` is used first and never written to. Otherwise the file is
    downloaded once into ``BOISE_NB_CACHE`` (default: the user's cache folder), unless
    ``BOISE_NB_OFFLINE`` is set.
    """
    import pooch

    source = SOURCES[name]
    address = f"{HOST}/{quote(source.path)}"
    folder = os.environ.get("BOISE_NB_DATA")
    if folder and (local := Path(folder, name).expanduser()).is_file():
        if pooch.file_hash(str(local)) != source.sha256:
            raise DownloadError(
                f"{local} is not the published file: its SHA-256 differs. Replace it with a "
                f"copy of {address}."
            )
        return local
    cache = Path(os.environ.get("BOISE_NB_CACHE") or pooch.os_cache("boise_nb")).expanduser()

    def download(url: str, output: str, owner: object) -> None:
        if os.environ.get("BOISE_NB_OFFLINE"):
            raise OSError("BOISE_NB_OFFLINE is set")
        pooch.HTTPDownloader(timeout=15)(url, output, owner)

    registry = pooch.create(cache, "", registry={name: source.sha256}, urls={name: address})
    logger = pooch.get_logger()
    was_disabled, logger.disabled = logger.disabled, True  # it announces downloads that then fail
    try:
        return Path(registry.fetch(name, downloader=download))
    except (OSError, ValueError) as error:
        cause = "its SHA-256 differs" if type(error) is ValueError else _cause(error)
        raise DownloadError(
            f"Could not download {name} from {address} ({cause}). Put a copy named {name} in "
            f"{cache}, or in a folder named by the environment variable BOISE_NB_DATA. "
            "The simulated demo panel needs no download."
        ) from error
    finally:
        logger.disabled = was_disabled


def _cause(error: Exception) -> str:
    return str(error) if len(str(error)) < 80 else type(error).__name__
