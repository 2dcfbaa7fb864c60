"""The form of the tests of forms, in Qt 5. It needs the system's Python."""

import json
import sys
from pathlib import Path

from PyQt5 import QtWidgets as widgets


def send():
    values = [customer.text(), password.text(), count.text(), size.currentText(), code.text()]
    values += notes.toPlainText(), express.isChecked(), sea.isChecked()
    for file in sys.argv[1:]:
        Path(file).write_text(json.dumps([*values, parcels.currentItem().text()]))


def ask():
    box = widgets.QMessageBox(window, windowTitle="Delete", text="Are you sure?")
    box.addButton(box.Cancel)
    delete = box.addButton("Delete", box.AcceptRole)
    box.exec()
    if box.clickedButton() is delete:
        parcels.takeItem(parcels.currentRow())


application, window = widgets.QApplication([]), widgets.QWidget(windowTitle="Send")
columns, form, lists = widgets.QHBoxLayout(window), widgets.QFormLayout(), widgets.QVBoxLayout()
customer, code = widgets.QLineEdit("draft"), widgets.QLineEdit(maxLength=3)
password = widgets.QLineEdit(echoMode=widgets.QLineEdit.Password, placeholderText="Secret")
count, size, notes = widgets.QSpinBox(), widgets.QComboBox(), widgets.QPlainTextEdit("one\ntwo")
size.addItems(f"Size {number}" for number in range(10, 70))
size.setCurrentIndex(5)
labels = "Customer", "Password", "Count", "Size", "Code", "Notes"
for label, widget in zip(labels, (customer, password, count, size, code, notes), strict=True):
    form.addRow(label, widget)
express, sea = widgets.QCheckBox("Express"), widgets.QRadioButton("By sea")
for widget in express, widgets.QRadioButton("By air", checked=True), sea:
    form.addRow(widget)
form.addRow(widgets.QPushButton("Refund", enabled=False), widgets.QPushButton("Send", clicked=send))
form.addRow(widgets.QPushButton("Delete", clicked=ask))
table, parcels = widgets.QTableWidget(3, 3, minimumWidth=340), widgets.QListWidget()
table.setHorizontalHeaderLabels(["Item", "Stock", "Price"])
table.verticalHeader().hide()
for index, text in enumerate(
    ["Green tea", "31", "2.50", "Pears", "", "13.00", "Plums", "0", "1.10"]
):
    table.setItem(index // 3, index % 3, widgets.QTableWidgetItem(text))
parcels.addItems(f"Parcel {number}" for number in range(100, 200))
for widget in table, parcels:
    widget.setFixedHeight(170)
    lists.addWidget(widget)
columns.addLayout(form)
columns.addLayout(lists)
window.show()
application.exec()
