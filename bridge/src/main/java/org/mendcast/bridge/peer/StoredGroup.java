package org.mendcast.bridge.peer;

import java.util.Optional;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.engine.trust.Papers;

/** What can be told of a household's group while no bridge runs. */
public final class StoredGroup {
    private StoredGroup() {}

    /** @throws Refusal if the group's file is damaged */
    public static Optional<String> name(DataDirectory folder) {
        return new GroupFiles(folder).read().decode().map(Papers::groupName);
    }
}
