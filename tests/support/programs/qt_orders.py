"""The form of the recorder's tests, in Qt 5. It needs the system's Python."""

from PyQt5 import QtWidgets as widgets
from PyQt5.QtCore import Qt, QTimer


def report(text):
    print(f"<text {text.encode().hex()}>", flush=True)


def ask():
    text, _ = widgets.QInputDialog.getText(window, "Note", "What should the courier know?")
    report(f"note {text}")


def sent():
    ticks = "".join(str(int(box.isChecked())) for box in boxes)
    report(f"send {name.text()} {ticks} {slider.value()}")


application, window = widgets.QApplication([]), widgets.QWidget(windowTitle="autoseg editor")
grid, bar = widgets.QGridLayout(window), widgets.QMenuBar()
grid.setMenuBar(bar)
order = bar.addMenu("Order")
order.addAction("Close")
order.addMenu("Export").addAction("Invoice", lambda: report("invoice"))
name, slider = widgets.QLineEdit(), widgets.QSlider(Qt.Horizontal, maximum=4)
for row, (label, widget) in enumerate([("Customer", name), ("Speed", slider)]):
    grid.addWidget(widgets.QLabel(label), row, 0)
    grid.addWidget(widget, row, 1, 1, 2)
boxes = [widgets.QCheckBox(label) for label in ("Gift wrap", "Express", "Insured")]
for row, (fruit, box) in enumerate(zip(("Apples", "Pears", "Plums"), boxes, strict=True), 2):
    remove = widgets.QPushButton("Remove", clicked=lambda _, f=fruit: report(f"remove {f}"))
    for column, widget in enumerate((widgets.QLabel(fruit), remove, box)):
        grid.addWidget(widget, row, column)
view = widgets.QListWidget(maximumHeight=120, itemDoubleClicked=lambda item: report(item.text()))
view.addItems(f"Depot {number}" for number in range(10, 30))
grid.addWidget(view, 5, 0, 1, 3)
send = widgets.QPushButton("Send", clicked=sent, contextMenuPolicy=Qt.CustomContextMenu)
send.customContextMenuRequested.connect(lambda: report("menu"))
grid.addWidget(widgets.QPushButton("Add note", clicked=lambda: QTimer.singleShot(600, ask)), 6, 1)
grid.addWidget(send, 6, 2)
window.show()
application.exec()
