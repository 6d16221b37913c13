package org.mendcast.bridge.cli;

import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.bridge.store.DataDirectory;
import picocli.CommandLine.Option;

/** The {@code --data-dir} flag, for every command that works on a household's folder. */
final class DataDirOption {
    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "The folder for settings, keys, lineup and guide. Default: MENDCAST_DATA_DIR, else"
                    + " ~/.local/share/mendcast or the platform's equivalent.")
    private @Nullable Path given;

    Path path() {
        if (given != null) {
            return given;
        }
        String variable = System.getenv().getOrDefault("MENDCAST_DATA_DIR", "");
        return variable.isBlank() ? DataDirectory.platformDefault(System.getenv()) : Path.of(variable);
    }

    DataDirectory open() {
        return DataDirectory.open(path());
    }

    /** The settings that {@code serve} would have with no flags. */
    Settings settings() {
        return new Settings(open(), Map.of(), System.getenv());
    }
}
