// The editor of `editors.py`, in Swing.

import java.awt.Color;
import java.awt.event.*;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import javax.swing.*;

class Editor {
    static final JFrame frame = new JFrame("autoseg editor");

    static void report(String kind, String text) {
        String hex = HexFormat.of().formatHex(text.getBytes(StandardCharsets.UTF_8));
        System.out.println("<" + kind + " " + hex + ">");
    }

    static <T extends JComponent> T placed(T part, Color colour, int x, int y, int width, int height) {
        part.setOpaque(true);
        part.setBackground(colour);
        part.setBounds(x, y, width, height);
        frame.add(part);
        return part;
    }

    public static void main(String[] arguments) {
        frame.setLayout(null);
        JTextField entry = placed(new JTextField(), Color.YELLOW, 0, 0, 500, 40);
        entry.addActionListener(event -> {
            report("text", entry.getText());
            entry.setText("");
        });
        JLabel source = placed(new JLabel(" "), Color.RED, 0, 50, 120, 80);
        source.setTransferHandler(new TransferHandler("text"));
        source.addMouseListener(new MouseAdapter() {
            public void mousePressed(MouseEvent event) {
                report("mouse", "left");
                source.getTransferHandler().exportAsDrag(source, event, TransferHandler.COPY);
            }
        });
        JLabel target = placed(new JLabel(), Color.BLUE, 300, 130, 20, 80);
        target.setTransferHandler(new TransferHandler("text"));
        target.addPropertyChangeListener("text", event -> {
            if (!target.getText().isEmpty()) {
                report("mouse", "drop");
                target.setText("");
            }
        });
        frame.setSize(520, 280);
        frame.setVisible(true);
    }
}
