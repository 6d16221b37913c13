package org.mendcast.bridge.node;

import java.nio.file.Path;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.mendcast.bridge.log.LogSetup;
import org.mendcast.bridge.problem.Overflows;
import org.mendcast.bridge.problem.Problems;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.bridge.store.DataDirectory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The ground that the parts of one running bridge share. It holds no static state, so a process may run several. */
public final class Node implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Node.class);

    private final DataDirectory folder;
    private final Settings settings;
    private final EngineLoop engine;
    private final Problems problems = new Problems();
    private final Overflows overflows = new Overflows();
    private final Deque<AutoCloseable> parts = new ConcurrentLinkedDeque<>();

    public Node(DataDirectory folder, Settings settings, EngineLoop engine) {
        this.folder = folder;
        this.settings = settings;
        this.engine = engine;
        parts.push(engine);
        engine.onError(error -> problems.report(
                "engine",
                "Mendcast survived an internal error (" + error.getClass().getSimpleName()
                        + "). Restart it when nothing is recording, and report the log."));
        overflows.include(() -> Map.of(
                "engine_faults",
                engine.faults(),
                "engine_lock_long_holds",
                engine.longHolds(),
                "log_lines",
                LogSetup.droppedLines()));
    }

    /**
     * Reads the settings, claims the folder and starts the clock.
     *
     * @param flags texts by setting key
     */
    public static Node open(Path dataDirectory, Map<String, String> flags, Map<String, String> environment) {
        DataDirectory folder = DataDirectory.open(dataDirectory);
        Settings settings = new Settings(folder, flags, environment);
        LogSetup.neverBlock();
        Node node = new Node(folder, settings, EngineLoop.start());
        try {
            node.closeLater(folder.claim(node.problems));
        } catch (Refusal taken) {
            node.close();
            throw taken;
        }
        return node;
    }

    public DataDirectory folder() {
        return folder;
    }

    public Settings settings() {
        return settings;
    }

    public EngineLoop engine() {
        return engine;
    }

    public Problems problems() {
        return problems;
    }

    public Overflows overflows() {
        return overflows;
    }

    /** Closes a part when the node closes, the latest first. */
    public <T extends AutoCloseable> T closeLater(T part) {
        parts.push(part);
        return part;
    }

    @Override
    public void close() {
        for (AutoCloseable part = parts.poll(); part != null; part = parts.poll()) {
            try {
                part.close();
            } catch (Exception failure) {
                LOG.warn("Could not close {}", part.getClass().getSimpleName(), failure);
            }
        }
    }
}
