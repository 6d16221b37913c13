package org.mendcast.engine.sim;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/** Draws a table's plots side by side. */
final class Svg {
    private static final int PANEL_WIDTH = 440;
    private static final int HEIGHT = 360;
    private static final int LEFT = 70;
    private static final int RIGHT = PANEL_WIDTH - 30;
    private static final int TOP = 40;
    private static final int BOTTOM = HEIGHT - 90;
    private static final int KEY_LEFT = 16;
    private static final int CHARACTER_WIDTH = 7;
    /** Okabe and Ito's palette, which colour-blind readers can tell apart. */
    private static final List<String> COLOURS = List.of("#d55e00", "#e69f00", "#009e73", "#0072b2", "#cc79a7", "#000");

    private final StringBuilder out = new StringBuilder();

    /** Whole decades that span the values. If one is zero, the lowest decade stands for zero. */
    private record Axis(int lowDecade, int highDecade, boolean hasZero) {
        static Axis spanning(double[] values) {
            var decades = Arrays.stream(values)
                    .filter(value -> value > 0 && Double.isFinite(value))
                    .map(Math::log10)
                    .summaryStatistics();
            boolean hasZero = Arrays.stream(values).anyMatch(value -> value == 0);
            int low = decades.getCount() == 0 ? 0 : (int) Math.floor(decades.getMin());
            int high = decades.getCount() == 0 ? 0 : (int) Math.ceil(decades.getMax());
            return new Axis(hasZero ? low - 1 : low, Math.max(high, low + 1), hasZero);
        }

        double place(double value, int from, int to) {
            double decade = value == 0 ? lowDecade : Math.log10(value);
            return from + (to - from) * (decade - lowDecade) / (highDecade - lowDecade);
        }

        String label(int decade) {
            return hasZero && decade == lowDecade
                    ? "0"
                    : Table.shown(Math.pow(10, decade)).replace(".0e", "e");
        }
    }

    private Svg() {}

    static String draw(Table table, List<Plot> plots) {
        Svg svg = new Svg();
        svg.add(
                "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif'"
                        + " font-size='12'>",
                PANEL_WIDTH * plots.size(), HEIGHT);
        svg.add("<rect width='100%%' height='100%%' fill='#fff'/>");
        for (int i = 0; i < plots.size(); i++) {
            svg.add("<g transform='translate(%d)'>", i * PANEL_WIDTH);
            svg.panel(table, plots.get(i));
            svg.add("</g>");
        }
        svg.add("</svg>");
        return svg.out.toString();
    }

    private void panel(Table table, Plot plot) {
        double[] xs = numbers(table, plot.x());
        double[] ys = numbers(table, plot.y());
        Axis across = Axis.spanning(xs);
        Axis up = Axis.spanning(ys);
        grid(xs, across, up);
        text((LEFT + RIGHT) / 2.0, TOP - 18, "middle", plot.y());
        text((LEFT + RIGHT) / 2.0, BOTTOM + 36, "middle", plot.x());
        List<String> colours = labels(table, plot.colour(), xs.length);
        List<String> dashes = labels(table, plot.dash(), xs.length);
        List<String> colourKey = colours.stream().distinct().toList();
        List<String> dashKey = dashes.stream().distinct().toList();
        Map<String, StringBuilder> lines = new LinkedHashMap<>();
        for (int row : IntStream.range(0, xs.length)
                .filter(i -> Double.isFinite(xs[i] + ys[i]))
                .toArray()) {
            String stroke = stroke(colourKey.indexOf(colours.get(row)), dashKey.indexOf(dashes.get(row)));
            double x = across.place(xs[row], LEFT, RIGHT);
            double y = up.place(ys[row], BOTTOM, TOP);
            lines.computeIfAbsent(stroke, absent -> new StringBuilder())
                    .append(String.format(Locale.ROOT, " %.1f,%.1f", x, y));
            add("<circle cx='%.1f' cy='%.1f' r='2.5' %s/>", x, y, stroke(colourKey.indexOf(colours.get(row)), 0));
        }
        lines.forEach((stroke, points) -> add("<polyline points='%s' %s/>", points.substring(1), stroke));
        for (int i = 0; i < colourKey.size() && !plot.colour().isEmpty(); i++) {
            key(plot.colour(), i, colourKey, BOTTOM + 58, stroke(i, 0));
        }
        for (int i = 0; i < dashKey.size() && !plot.dash().isEmpty(); i++) {
            key(plot.dash(), i, dashKey, BOTTOM + 76, stroke(COLOURS.size() - 1, i));
        }
    }

    private void grid(double[] xs, Axis across, Axis up) {
        for (double value :
                Arrays.stream(xs).filter(Double::isFinite).distinct().toArray()) {
            double x = across.place(value, LEFT, RIGHT);
            add("<path d='M%.1f %dV%d' stroke='#ddd'/>", x, TOP, BOTTOM);
            text(x, BOTTOM + 18, "middle", Table.shown(value));
        }
        for (int decade = up.lowDecade(); decade <= up.highDecade(); decade++) {
            double y = up.place(Math.pow(10, decade), BOTTOM, TOP);
            add("<path d='M%d %.1fH%d' stroke='#ddd'/>", LEFT, y, RIGHT);
            text(LEFT - 8, y + 4, "end", up.label(decade));
        }
    }

    private void key(String title, int index, List<String> labels, int y, String stroke) {
        int x = KEY_LEFT + (title.length() + 1) * CHARACTER_WIDTH;
        for (String earlier : labels.subList(0, index)) {
            x += earlier.length() * CHARACTER_WIDTH + 24;
        }
        if (index == 0) {
            text(KEY_LEFT, y + 4, "start", title);
        }
        add("<path d='M%d %dh16' %s/>", x, y, stroke);
        text(x + 19, y + 4, "start", labels.get(index));
    }

    private static String stroke(int colour, int dash) {
        return "fill='none' stroke-width='1.5' stroke='" + COLOURS.get(colour % COLOURS.size()) + "'"
                + (dash == 0 ? "" : " stroke-dasharray='" + 6 / dash + " 3'");
    }

    private static double[] numbers(Table table, String column) {
        return table.column(column).stream()
                .mapToDouble(cell -> cell instanceof Number number ? number.doubleValue() : Double.NaN)
                .toArray();
    }

    private static List<String> labels(Table table, String column, int rows) {
        return column.isEmpty()
                ? Collections.nCopies(rows, "")
                : table.column(column).stream().map(Table::shown).toList();
    }

    private void text(double x, double y, String anchor, String text) {
        String escaped = text.replace("&", "&amp;").replace("<", "&lt;");
        add("<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>", x, y, anchor, escaped);
    }

    private void add(String format, Object... arguments) {
        out.append(String.format(Locale.ROOT, format, arguments)).append('\n');
    }
}
