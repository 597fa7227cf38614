"""Saving and opening the campaign of the Results panel, without ever losing results."""

from __future__ import annotations

import tempfile
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

import ipywidgets as w

from boise_nb.design.campaign import Campaign
from boise_nb.errors import InputError
from boise_nb.widgets import parts

if TYPE_CHECKING:
    from boise_nb.widgets.results import ResultsPanel


class CampaignFile(w.VBox):
    """A path with Save and Open, an upload, and a download of what was saved."""

    def __init__(self, panel: ResultsPanel) -> None:
        self._panel = panel
        self._own: Path | None = None  # the one existing file that Save may replace
        self.path = parts.field(w.Text, "Campaign file", 300, value="campaign.nc")
        self.save_button = panel._button("Save", self._save)
        self.open_button = panel._button("Open", self._open_path, starts_job=True)
        self.upload = w.FileUpload(
            description="Upload a campaign", tooltip=parts.UPLOAD_HINT, layout={"width": "190px"}
        )
        self.download = parts.Download("Download the campaign")
        panel._on(self._open_upload, self.upload)
        super().__init__(
            [parts.row(self.path, self.save_button, self.open_button, self.upload, self.download)]
        )

    def _named(self) -> Path:
        return Path(self.path.value.strip()).expanduser()

    def _save(self) -> None:
        file = self._named().resolve()
        if file.is_file() and file != self._own:
            raise InputError(f"{file.name} already exists. Open it, or save under another name.")
        self._panel._mine().save(file)
        self._own = file
        self.download.offer(file.name, file.read_bytes, file.stat().st_size // 1_000)
        self._panel._say(f"Saved {file.name}.")

    def _open_path(self) -> None:
        file = self._named()
        self._replace(Campaign.load(file), file)
        self._own = file.resolve()

    def _open_upload(self) -> None:
        if upload := parts.Upload.take(self.upload):
            with tempfile.TemporaryDirectory() as folder:
                (file := Path(folder, "upload.nc")).write_bytes(upload.getvalue())
                self._replace(Campaign.load(file), Path(Path(upload.name).name))
            self._own = None

    def _replace(self, campaign: Campaign, file: Path) -> None:
        """Results on display that the opened campaign lacks go to a file beside it."""
        words, shown = f"Opened {file.name}.", self._panel.campaign
        if shown is not None and shown._outcomes.items() - campaign._outcomes.items():
            names = (file.with_name(f"campaign-replaced-{k}.nc") for k in count(1))
            shown.save(spare := next(name for name in names if not name.exists()))
            words += f" The results that were on display are in {spare.name}."
        self._panel._opened_campaign(campaign, str(file))
        self._panel._say(words)
