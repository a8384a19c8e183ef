"""A result's indices, each with its unit, and its definition as a tooltip."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from beatmark.analysis.indices import Absent, Entry, declared, entries
from beatmark.export.wording import not_available
from beatmark.gui.widgets import plain_label, tooltip


class IndexTable(QWidget):
    def __init__(self, result_type: type) -> None:
        super().__init__()
        self._result_type, indices = result_type, declared(result_type)
        self.values: dict[str, QLabel] = {}
        self._rows: dict[str, tuple[QLabel, ...]] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(5)
        grid.setVerticalSpacing(3)
        for row, (key, index) in enumerate(indices.items()):
            value = self.values[key] = plain_label("–")
            value.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            value.setAccessibleName(index.label)
            font = value.font()
            font.setBold(True)
            value.setFont(font)
            value.setMinimumWidth(
                value.fontMetrics().horizontalAdvance("0" * max(5, index.digits + 2))
            )
            self._rows[key] = (plain_label(index.label), value, plain_label(index.unit, "muted"))
            for column, label in enumerate(self._rows[key]):
                grid.addWidget(label, row, column)
        grid.setRowStretch(len(indices), 1)

    def show_result(self, result: object) -> list[Entry]:
        shown = entries(self._result_type, result)
        for entry in shown:
            self.values[entry.key].setText(entry.text)
            why = f" {not_available(entry.value)}" if isinstance(entry.value, Absent) else ""
            for label in self._rows[entry.key]:
                label.setToolTip(tooltip(entry.index.definition + why))
        return shown
