import java.awt.*;
import javax.swing.*;

/** The form in Swing. Linux gives it whole display scales only, so it applies the scale itself. */
class Form {
    public static void main(String[] arguments) throws Exception {
        for (var look : UIManager.getInstalledLookAndFeels())
            if (look.getName().toLowerCase().contains(arguments[0]))
                UIManager.setLookAndFeel(look.getClassName());
        double scale = Double.parseDouble(arguments[1]);
        var panel = new JPanel(null);
        JComponent first = null;
        for (int index = 2; index < arguments.length; index++) {
            String[] spec = arguments[index].split("\\|");
            JComponent control = switch (spec[0]) {
                case "button" -> new JButton(spec[1]);
                case "tool" -> new JButton(new ImageIcon(spec[1]));
                case "check" -> new JCheckBox(spec[1], spec[2].equals("1"));
                case "radio" -> new JRadioButton(spec[1], spec[2].equals("1"));
                default -> new JTextField(spec[1]);
            };
            control.setEnabled(spec[3].equals("1"));
            control.setBounds(Integer.parseInt(spec[4]), Integer.parseInt(spec[5]),
                Integer.parseInt(spec[6]), Integer.parseInt(spec[7]));
            panel.add(control);
            if (first == null) first = control;
        }
        panel.setSize(1600, 1000);
        var frame = new JFrame();
        frame.setUndecorated(true);
        frame.setContentPane(scale == 1 ? panel : new JPanel() {
            @Override public void paint(Graphics graphics) {
                ((Graphics2D) graphics).scale(scale, scale);
                panel.print(graphics);
            }
        });
        frame.setBounds(0, 0, 1600, 1000);
        frame.setVisible(true);
        first.requestFocusInWindow();
    }
}
