package org.mendcast.engine.trust;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import org.mendcast.engine.testing.Tools;

/** The test vectors, read from the page that publishes them. */
public final class Vectors {
    private final Map<String, String> values = new HashMap<>();

    public Vectors() throws IOException {
        this("docs/protocol.md");
    }

    public Vectors(String pagePath) throws IOException {
        String page = Files.readString(Tools.projectRoot().resolve(pagePath));
        String block = page.split("```vectors", -1)[1].split("```", -1)[0];
        block.replaceAll("\\R +", "")
                .strip()
                .lines()
                .map(line -> line.split(" +"))
                .forEach(pair -> values.put(pair[0], pair[1]));
    }

    public String text(String name) {
        return requireNonNull(values.get(name), name);
    }

    public byte[] bytes(String name) {
        return HexFormat.of().parseHex(text(name));
    }

    KeyPair keys(String name) {
        return new KeyPair(new Key(bytes(name + "-secret")), new Key(bytes(name + "-key")));
    }
}
