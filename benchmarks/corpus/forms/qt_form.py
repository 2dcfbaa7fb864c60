"""The form in Qt."""

import os
import sys

from PyQt5 import QtGui, QtWidgets

look, scale, *specs = sys.argv[1:]
os.environ["QT_SCALE_FACTOR"] = scale
application = QtWidgets.QApplication(["form", "-style", look])
window = QtWidgets.QWidget()
KINDS = {"button": "QPushButton", "check": "QCheckBox", "radio": "QRadioButton"}
for spec in specs:
    role, label, checked, enabled, *box = spec.split("|")
    if role == "tool":
        icon = QtGui.QPixmap(label)
        control = QtWidgets.QToolButton(window, icon=QtGui.QIcon(icon), autoRaise=True)
        control.setIconSize(icon.size())
    else:
        control = getattr(QtWidgets, KINDS.get(role, "QLineEdit"))(label, window)
    control.setGeometry(*map(int, box))
    control.setEnabled(enabled == "1")
    if role == "field":
        control.selectionChanged.connect(control.deselect)
    elif role != "button":
        control.setAutoExclusive(False)
        control.setChecked(checked == "1")
window.showFullScreen()
application.exec()
