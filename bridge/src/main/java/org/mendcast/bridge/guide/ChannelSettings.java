package org.mendcast.bridge.guide;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.settings.Setting;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.SettingView;
import org.mendcast.bridge.store.StoredFile;

/** The guide's settings that name channels by number, kept with their channels through a renumbering. */
final class ChannelSettings {
    /*
     * Were "5=five.example" to go by today's number, whichever channel is given 5 next would get that station's
     * programmes. So a number means the channel that had it when the setting got its present text. A stored setting is
     * rewritten to follow that channel. A flag or variable cannot be, so the page asks for it to be changed, and the
     * file keeps the meaning through restarts until then.
     */
    private static final String FILE_NAME = "channel-numbers.json";
    private static final List<Setting<?>> BY_NUMBER =
            List.of(SettingTable.GUIDE_CHANNELS, SettingTable.GUIDE_SHIFT, SettingTable.GUIDE_CHARSET);

    /** A setting's text, and the lineup id of each number in it that a channel has had. */
    record Binding(String text, Map<String, Integer> idsByNumber) {
        Binding {
            Objects.requireNonNull(text);
            idsByNumber = Map.copyOf(idsByNumber);
        }
    }

    /** A lineup that is made afresh has another device id, and counts its ids from 1 again. */
    record Stored(String deviceId, Map<String, Binding> bindings) {
        Stored {
            Objects.requireNonNull(deviceId);
            bindings = Map.copyOf(bindings);
        }
    }

    private final Node node;
    private final Lineup lineup;
    private final StoredFile<Stored> file;
    private volatile Map<String, Binding> bindings = Map.of();

    ChannelSettings(Node node, Lineup lineup, Path folder) {
        this.node = node;
        this.lineup = lineup;
        this.file = new StoredFile<>(folder.resolve(FILE_NAME), Stored.class);
        try {
            file.read()
                    .filter(stored -> stored.deviceId().equals(lineup.deviceId()))
                    .ifPresent(stored -> bindings = stored.bindings());
        } catch (Refusal damaged) {
            node.problems().report(FILE_NAME, damaged.getMessage());
        }
        bind();
        BY_NUMBER.forEach(setting -> node.settings().onChange(setting, unused -> bind()));
    }

    /** Empty if the household chose no XMLTV id. */
    String chosenIdOf(LineupEntry entry) {
        return valueOf(SettingTable.GUIDE_CHANNELS, entry).orElse("");
    }

    /** Without that of all channels. */
    Duration shiftOf(LineupEntry entry) {
        return valueOf(SettingTable.GUIDE_SHIFT, entry).orElse(Duration.ZERO);
    }

    Duration shiftOfAll() {
        return node.settings().get(SettingTable.GUIDE_SHIFT).stream()
                .filter(pair -> pair.getKey().isEmpty())
                .map(Map.Entry::getValue)
                .reduce(Duration.ZERO, (earlier, later) -> later);
    }

    /** Call it often, and before a setting is edited by number. It holds no lock while it changes one. */
    void followLineup() {
        bind();
        for (Setting<?> setting : BY_NUMBER) {
            SettingView view = node.settings().view(setting);
            Binding binding = bindings.get(setting.key());
            String wanted = binding != null && binding.text().equals(view.text()) ? renumbered(binding) : view.text();
            try {
                if (!wanted.equals(view.text())) {
                    node.settings().change(Map.of(setting.key(), wanted));
                }
                node.problems().clear(setting.key());
            } catch (Refusal fixedOrUnwritable) {
                node.problems()
                        .report(
                                setting.key(),
                                "Channels have been renumbered, so " + setting.key() + " should now be \""
                                        + wanted.replace("\n", ", ") + "\". " + fixedOrUnwritable.getMessage());
            }
        }
    }

    private <T> Optional<T> valueOf(Setting<List<Map.Entry<String, T>>> setting, LineupEntry entry) {
        Binding binding = bindings.get(setting.key());
        Map<String, Integer> ids = binding == null ? Map.of() : binding.idsByNumber();
        return node.settings().get(setting).stream()
                .filter(pair -> {
                    Integer id = ids.get(pair.getKey());
                    return id == null ? pair.getKey().equals(entry.number()) : id == entry.id();
                })
                .map(Map.Entry::getValue)
                .reduce((earlier, later) -> later);
    }

    private synchronized void bind() {
        Map<String, Binding> next = new HashMap<>();
        for (Setting<?> setting : BY_NUMBER) {
            String text = node.settings().view(setting).text();
            if (!text.isEmpty()) {
                next.put(setting.key(), bound(text, bindings.get(setting.key())));
            }
        }
        if (!next.equals(bindings)) {
            bindings = next;
            try {
                file.write(new Stored(lineup.deviceId(), next));
                node.problems().clear(FILE_NAME);
            } catch (Refusal failure) {
                node.problems().report(FILE_NAME, failure.getMessage());
            }
        }
    }

    private Binding bound(String text, @Nullable Binding former) {
        Map<String, Integer> today =
                lineup.entries().stream().collect(Collectors.toMap(LineupEntry::number, LineupEntry::id));
        Map<String, Integer> ids =
                new HashMap<>(former != null && former.text().equals(text) ? former.idsByNumber() : Map.of());
        text.lines()
                .map(ChannelSettings::numberIn)
                .filter(today::containsKey)
                .forEach(number -> ids.putIfAbsent(number, today.get(number)));
        return new Binding(text, ids);
    }

    /** The text by today's numbers. An absent channel's line stays until another channel takes its number. */
    private String renumbered(Binding binding) {
        Map<Integer, String> today =
                lineup.entries().stream().collect(Collectors.toMap(LineupEntry::id, LineupEntry::number));
        List<String> lines = new ArrayList<>();
        for (String line : binding.text().lines().toList()) {
            String number = numberIn(line);
            Integer id = binding.idsByNumber().get(number);
            String present = id == null ? number : today.get(id);
            if (present != null && !present.equals(number)) {
                lines.add(present + line.substring(line.indexOf('=')));
            } else if (present != null || !today.containsValue(number)) {
                lines.add(line);
            }
        }
        return String.join("\n", lines);
    }

    private static String numberIn(String line) {
        return line.substring(0, Math.max(0, line.indexOf('='))).strip();
    }
}
