package org.mendcast.engine.sim;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A scenario's figures: rows of text, whole numbers and fractions, with notes on its targets. */
final class Table {
    private static final MathContext SHOWN_DIGITS = new MathContext(3);

    private final List<String> columns;
    private final List<List<Object>> rows = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private final List<Plot> plots = new ArrayList<>();

    /** Each argument is a column's name, or a list of names. */
    Table(Object... columns) {
        this.columns = flatten(columns).stream().map(String::valueOf).toList();
    }

    /** Each argument is a cell, or a list of cells. NaN is an empty cell. */
    Table row(Object... cells) {
        List<Object> row = flatten(cells);
        if (row.size() != columns.size()) {
            throw new IllegalArgumentException(row + " does not fit " + columns);
        }
        rows.add(row);
        return this;
    }

    Table note(String format, Object... arguments) {
        notes.add(String.format(Locale.ROOT, format, arguments));
        return this;
    }

    /** Notes a target, whether it was met, and the figure that says so. */
    Table target(String target, boolean met, String format, Object... arguments) {
        return note("%s: %s (%s).", met ? "Met" : "MISSED", target, String.format(Locale.ROOT, format, arguments));
    }

    Table plot(Plot plot) {
        plots.add(plot);
        return this;
    }

    List<String> notes() {
        return List.copyOf(notes);
    }

    List<Object> column(String name) {
        int index = columns.indexOf(name);
        if (index < 0) {
            throw new IllegalArgumentException("No column " + name + " among " + columns);
        }
        return rows.stream().map(row -> row.get(index)).toList();
    }

    /** Aligned for a terminal, and a Markdown table as it stands. */
    String toText() {
        List<List<String>> lines = new ArrayList<>();
        lines.add(columns);
        rows.forEach(row -> lines.add(row.stream().map(Table::shown).toList()));
        int[] widths = IntStream.range(0, columns.size())
                .map(i -> lines.stream().mapToInt(line -> line.get(i).length()).reduce(2, Math::max))
                .toArray();
        lines.add(
                1,
                IntStream.of(widths)
                        .mapToObj(width -> "-".repeat(width - 1) + ":")
                        .toList());
        StringBuilder text = new StringBuilder();
        for (List<String> line : lines) {
            for (int i = 0; i < widths.length; i++) {
                text.append("| ").append(" ".repeat(widths[i] - line.get(i).length()));
                text.append(line.get(i)).append(' ');
            }
            text.append("|\n");
        }
        text.append(notes.isEmpty() ? "" : "\n");
        notes.forEach(note -> text.append("- ").append(note).append('\n'));
        return text.toString();
    }

    /** RFC 4180, with numbers at full precision and without the notes. */
    String toCsv() {
        return Stream.concat(Stream.of(columns), rows.stream())
                .map(row -> row.stream().map(Table::field).collect(Collectors.joining(",", "", "\n")))
                .collect(Collectors.joining());
    }

    /** Empty if the scenario has no plot. */
    Optional<String> toSvg() {
        return plots.isEmpty() ? Optional.empty() : Optional.of(Svg.draw(this, plots));
    }

    static String shown(Object cell) {
        if (!(cell instanceof Double number)) {
            return cell instanceof Number whole
                    ? String.format(Locale.ROOT, "%,d", whole.longValue())
                    : cell.toString();
        }
        if (!Double.isFinite(number)) {
            return "";
        }
        if (number != 0 && Math.abs(number) < 1e-3) {
            return String.format(Locale.ROOT, "%.1e", number).replace("e-0", "e-");
        }
        return Math.abs(number) >= 100
                ? shown(Math.round(number))
                : BigDecimal.valueOf(number)
                        .round(SHOWN_DIGITS)
                        .stripTrailingZeros()
                        .toPlainString();
    }

    private static String field(Object cell) {
        String text = cell instanceof Double number && !Double.isFinite(number) ? "" : cell.toString();
        return text.contains(",") || text.contains("\"") ? '"' + text.replace("\"", "\"\"") + '"' : text;
    }

    private static List<Object> flatten(Object[] items) {
        return Stream.of(items)
                .<Object>flatMap(item -> item instanceof List<?> list ? list.stream() : Stream.of(item))
                .toList();
    }
}
