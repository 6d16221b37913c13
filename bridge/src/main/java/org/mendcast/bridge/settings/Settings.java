package org.mendcast.bridge.settings;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.bridge.store.Json;
import org.mendcast.bridge.store.StoredFile;
import org.mendcast.engine.tuner.TunerText;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The values in force: a flag wins, then a variable, then the settings file, then the default. Any thread may call. */
public final class Settings {
    static final String FILE_NAME = "settings.json";
    private static final Logger LOG = LoggerFactory.getLogger(Settings.class);

    private final StoredFile<ObjectNode> file;
    private final Map<Setting<?>, Written> fixed = new HashMap<>();
    private final Map<Setting<?>, Object> values = new ConcurrentHashMap<>();
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private volatile Map<Setting<?>, String> stored;

    private record Written(String text, SettingView.Source source) {}

    /**
     * @param flags texts by key, a repeated flag's on lines of their own
     * @throws Refusal if the file is damaged or any value is wrong
     */
    public Settings(DataDirectory folder, Map<String, String> flags, Map<String, String> environment) {
        for (Setting<?> setting : SettingTable.all()) {
            String flag = flags.get(setting.key());
            String variable = environment.getOrDefault(setting.variable(), "");
            if (flag != null) {
                setting.parse(flag, setting.flag());
                fixed.put(setting, new Written(flag, SettingView.Source.FLAG));
            } else if (!variable.isBlank()) {
                setting.parse(variable, setting.variable());
                fixed.put(setting, new Written(variable, SettingView.Source.VARIABLE));
            }
        }
        file = folder.file(FILE_NAME, ObjectNode.class);
        ObjectNode document = readFile();
        stored = SettingsDocument.read(document, this::placeInFile);
        for (String key : SettingsDocument.unknownKeys(document)) {
            LOG.warn("{}there is no setting \"{}\". It is kept and ignored.", placeInFile(key), key);
        }
        SettingTable.all().forEach(setting -> values.put(setting, wanted(setting)));
    }

    /** The value in force. One that is not live stays as it was at the start. */
    @SuppressWarnings("unchecked") // Each value was made by its own setting's parser.
    public <T> T get(Setting<T> setting) {
        return (T) Objects.requireNonNull(values.get(setting));
    }

    /** Calls back with each later value of a live setting, on the thread that changed it. */
    public <T> void onChange(Setting<T> setting, Consumer<T> listener) {
        AtomicReference<T> last = new AtomicReference<>(get(setting));
        listeners.add(() -> {
            T value = get(setting);
            if (!value.equals(last.getAndSet(value))) {
                listener.accept(value);
            }
        });
    }

    public List<SettingView> views() {
        return SettingTable.all().stream().map(this::view).toList();
    }

    public SettingView view(Setting<?> setting) {
        Written written = written(setting);
        String text = setting.type().list() ? String.join("\n", SettingType.items(written.text())) : written.text();
        return new SettingView(
                setting,
                setting.secret() ? "" : text,
                written.source(),
                !wanted(setting).equals(get(setting)));
    }

    /**
     * Checks, stores and applies texts by key: all of them or none.
     *
     * @throws Refusal if a key is unknown or fixed, a value is wrong, or the file cannot be written
     */
    public void change(Map<String, String> textsByKey) {
        Map<Setting<?>, String> changes = new LinkedHashMap<>();
        textsByKey.forEach((key, text) -> {
            Setting<?> setting = SettingTable.find(key).orElseThrow(() -> unknown(Setting.abridge(key)));
            Object value = setting.parse(text, setting.key());
            Written overruling = fixed.get(setting);
            if (overruling == null) {
                changes.put(setting, text);
            } else if (!value.equals(get(setting))) {
                String by = overruling.source() == SettingView.Source.FLAG ? setting.flag() : setting.variable();
                throw new Refusal(setting.key() + " is fixed by " + by + ". Change it there and restart.");
            }
        });
        store(changes);
    }

    /** The stored settings as a document that {@link #importFrom} takes. */
    public String export(boolean withSecrets) {
        ObjectNode document = Json.MAPPER.createObjectNode().put(StoredFile.FORMAT_KEY, StoredFile.FORMAT);
        for (Setting<?> setting : SettingTable.all()) {
            if (withSecrets || !setting.secret()) {
                SettingsDocument.put(document, setting, written(setting).text());
            }
        }
        return document.toPrettyString() + "\n";
    }

    /** Stores every setting of an export, or none. What a flag or variable fixes is stored, and stays overruled. */
    public void importFrom(byte[] export) {
        JsonNode parsed;
        try {
            parsed = Json.MAPPER.readTree(unicodeText(export));
        } catch (JsonProcessingException failure) {
            throw new Refusal("The file is damaged " + Json.describe(failure) + ". Export it again.", failure);
        }
        int format = parsed.path(StoredFile.FORMAT_KEY).asInt();
        if (!(parsed instanceof ObjectNode document) || format < 1) {
            throw new Refusal("The file is not a Mendcast export. Choose one that the settings page saved.");
        }
        if (format > StoredFile.FORMAT) {
            throw new Refusal("A newer Mendcast exported the file. Upgrade this one first.");
        }
        List<String> unknownKeys = SettingsDocument.unknownKeys(document);
        if (!unknownKeys.isEmpty()) {
            throw unknown(unknownKeys.get(0));
        }
        store(SettingsDocument.read(document, key -> "In the file, "));
    }

    /** Nothing tells one code page from another, and a guess would garble names and paths unseen. */
    private static String unicodeText(byte[] export) {
        TunerText.firstGuessedLine(export).ifPresent(line -> {
            throw new Refusal("Line " + line + " of the file is not UTF-8. Save it as UTF-8, or export it again.");
        });
        return TunerText.decode(export);
    }

    private synchronized void store(Map<Setting<?>, String> changes) {
        if (changes.isEmpty()) {
            return;
        }
        // Read afresh, so that an edit made by hand since the start is kept, or reported if it is wrong.
        ObjectNode document = readFile();
        changes.forEach((setting, text) -> SettingsDocument.put(document, setting, text));
        Map<Setting<?>, String> texts = SettingsDocument.read(document, this::placeInFile);
        file.write(document);
        stored = texts;
        SettingTable.all().stream().filter(Setting::live).forEach(setting -> values.put(setting, wanted(setting)));
        listeners.forEach(Runnable::run);
    }

    private ObjectNode readFile() {
        return file.read().orElseGet(Json.MAPPER::createObjectNode);
    }

    private Object wanted(Setting<?> setting) {
        return setting.parse(written(setting).text(), setting.key());
    }

    private Written written(Setting<?> setting) {
        String inFile = stored.get(setting);
        return fixed.getOrDefault(
                setting,
                inFile == null
                        ? new Written(setting.defaultText(), SettingView.Source.DEFAULT)
                        : new Written(inFile, SettingView.Source.FILE));
    }

    private String placeInFile(String key) {
        try {
            String text = TunerText.decode(Files.readAllBytes(file.path()));
            int at = text.indexOf('"' + key + '"');
            return file.path()
                    + (at < 0
                            ? ""
                            : ", line " + text.substring(0, at + 1).lines().count()) + ": ";
        } catch (IOException notWrittenYet) {
            return file.path() + ": ";
        }
    }

    private static Refusal unknown(String key) {
        return new Refusal("There is no setting \"" + key + "\". See mendcast serve --help for their names.");
    }
}
