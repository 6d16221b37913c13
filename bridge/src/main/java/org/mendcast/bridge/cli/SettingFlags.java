package org.mendcast.bridge.cli;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.mendcast.bridge.settings.Setting;
import org.mendcast.bridge.settings.SettingTable;
import picocli.CommandLine.IModelTransformer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Gives a command one flag for each line of the settings table. */
final class SettingFlags implements IModelTransformer {
    @Override
    public CommandSpec transform(CommandSpec command) {
        for (Setting<?> setting : SettingTable.all()) {
            String note = (setting.type().list() ? " Repeatable." : "")
                    + (setting.defaultText().isEmpty() ? "" : " Default: " + setting.defaultText() + ".");
            command.addOption(OptionSpec.builder(setting.flag())
                    .paramLabel(setting.type().label())
                    .description((setting.help() + note).replace("%", "%%"))
                    .type(setting.type().list() ? String[].class : String.class)
                    .arity("1")
                    .build());
        }
        return command;
    }

    /** The texts of the flags that were given, by setting key. */
    static Map<String, String> given(CommandSpec command) {
        Map<String, String> texts = new HashMap<>();
        for (Setting<?> setting : SettingTable.all()) {
            List<String> values = command.findOption(setting.flag()).originalStringValues();
            if (!values.isEmpty()) {
                texts.put(setting.key(), String.join("\n", values));
            }
        }
        return texts;
    }
}
