"""A chart in a widget. matplotlib paints to memory, so it need not know which Qt this is."""

from __future__ import annotations

from typing import Any

from mechgeom.export.charts import draw
from mechgeom.framework.presentation import Chart

from .qt import QtGui, QtWidgets

_DPI = 90


class Plot(QtWidgets.QWidget):
    """The tooltip reads off the values under the pointer."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("Plot")
        self.setMinimumSize(360, 220)
        self.setMouseTracking(True)
        self.setSizePolicy(QtWidgets.QSizePolicy.Policy.Expanding, QtWidgets.QSizePolicy.Policy.Expanding)
        self.chart: Chart | None = None
        self._image: Any = None
        self._axes: Any = None

    def set_chart(self, chart: Chart | None) -> None:
        self.chart, self._image, self._axes = chart, None, None
        self.update()

    def _render(self, chart: Chart) -> Any:
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure

        density = self.devicePixelRatioF()
        figure = Figure((self.width() / _DPI, self.height() / _DPI), _DPI * density, tight_layout=True)
        canvas = FigureCanvasAgg(figure)
        self._axes = draw(chart, figure)
        pixels, (width, height) = canvas.print_to_buffer()
        image = QtGui.QImage(pixels, width, height, QtGui.QImage.Format.Format_RGBA8888).copy()
        image.setDevicePixelRatio(density)
        return image

    def resizeEvent(self, event: Any) -> None:
        self._image = None

    def paintEvent(self, event: Any) -> None:
        if self.chart:
            if self._image is None:
                self._image = self._render(self.chart)
            painter = QtGui.QPainter(self)
            painter.drawImage(0, 0, self._image)
            painter.end()

    def mouseMoveEvent(self, event: Any) -> None:
        at, density = self.mapFromGlobal(QtGui.QCursor.pos()), self.devicePixelRatioF()
        pixel = at.x() * density, (self.height() - at.y()) * density
        text = ""
        if self._axes and self._axes.bbox.contains(*pixel):
            text = "{:.5g}; {:.5g}".format(*self._axes.transData.inverted().transform(pixel))
        QtWidgets.QToolTip.showText(QtGui.QCursor.pos(), text, self)
