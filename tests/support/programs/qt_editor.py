"""The editor of `editors.py`, in Qt 5. It needs the system's Python."""

from PyQt5.QtCore import QMimeData
from PyQt5.QtGui import QDrag
from PyQt5.QtWidgets import QApplication, QLabel, QLineEdit, QWidget


def report(kind, text):
    print(f"<{kind} {text.encode().hex()}>", flush=True)


class Source(QLabel):
    def mousePressEvent(self, _):
        report("mouse", "left")

    def mouseMoveEvent(self, _):
        drag, data = QDrag(self), QMimeData()
        data.setText("drop")
        drag.setMimeData(data)
        drag.exec()


class Target(QLabel):
    def dragEnterEvent(self, event):
        event.accept()

    def dropEvent(self, event):
        report("mouse", event.mimeData().text())


def placed(widget, colour, *box):
    widget.setStyleSheet(f"background: {colour}")
    widget.setGeometry(*box)
    return widget


application, window = QApplication([]), QWidget(windowTitle="autoseg editor")
entry = placed(QLineEdit(window), "#ff0", 0, 0, 500, 40)
entry.returnPressed.connect(lambda: (report("text", entry.text()), entry.clear()))
source = placed(Source(window), "#f00", 0, 50, 120, 80)
target = placed(Target(window, acceptDrops=True), "#00f", 300, 130, 20, 80)
window.show()
application.exec()
