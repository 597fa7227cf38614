"""Matrices, drawn as one image so that their size does not matter."""

import base64
import io
from typing import Any

import altair as alt
import numpy as np
import pandas as pd
from PIL import Image, ImageColor

_MOST_PIXELS, _MOST_TOOLTIPS = 800, 300


def rgb(colour: str) -> np.ndarray:
    """A colour as three numbers."""
    return np.array(ImageColor.getrgb(colour), float)


def spaced(count: int, most: int = _MOST_PIXELS) -> np.ndarray:
    """At most ``most`` evenly spaced positions below ``count``."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def matrix_chart(
    pixels: np.ndarray,
    columns: int,
    rows: pd.DataFrame,
    axes: tuple[str, str],
    size: tuple[int, int],
    legend: alt.Color,
    key: pd.DataFrame,
) -> Any:
    """An image of (rows, columns, 3) colours. ``rows`` are tooltips; ``key`` feeds the legend."""
    png = io.BytesIO()
    Image.fromarray(pixels.astype(np.uint8)).save(png, "png", compress_level=1)
    url = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
    x = alt.X(
        "left:Q",
        title=axes[0],
        scale=alt.Scale(domain=[0, columns], nice=False),
        axis=alt.Axis(grid=False, tickCount=6, tickMinStep=1),
    )
    y = alt.Y(
        "top:Q",
        title=axes[1],
        scale=alt.Scale(domain=[0, len(rows)], nice=False, reverse=True),
        axis=alt.Axis(grid=False, tickCount=6, tickMinStep=1),
    )
    image = (
        alt.Chart(pd.DataFrame({"url": [url]}))
        .mark_image(
            width=size[0], height=size[1], aspect=False, smooth=False, align="left", baseline="top"
        )
        .encode(url="url:N", x=alt.value(0), y=alt.value(0))
    )
    starts = spaced(len(rows), _MOST_TOOLTIPS)
    bands = rows.iloc[starts].assign(
        left=0, right=columns, top=starts, bottom=[*starts[1:], len(rows)]
    )
    hover = (
        alt.Chart(bands)
        .mark_rect(opacity=0.001)
        .encode(x, y, x2="right:Q", y2="bottom:Q", tooltip=list(rows.columns))
    )
    return alt.layer(
        image, hover, alt.Chart(key).mark_square(size=0, opacity=1).encode(color=legend)
    )
