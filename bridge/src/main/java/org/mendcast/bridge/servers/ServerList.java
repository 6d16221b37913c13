package org.mendcast.bridge.servers;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.bridge.store.StoredFile;
import org.mendcast.plugin.server.Registration;
import org.mendcast.plugin.server.ServerInfo;

/** The file of registered servers. It is read for each use, since {@code register} may change it while we serve. */
final class ServerList {
    static final String FILE_NAME = "media-servers.json";
    private static final int MAX_SERVERS = 16;

    record Entry(ServerInfo server, Session session, Registration registration) {
        Entry {
            Objects.requireNonNull(session);
            Stream.of(
                            server.kind(),
                            server.id(),
                            server.name(),
                            server.url(),
                            server.version(),
                            registration.entry().url(),
                            registration.entry().deviceId(),
                            registration.entry().tunerId(),
                            registration.entry().guideId())
                    .forEach(Objects::requireNonNull);
        }
    }

    record Document(List<Entry> servers) {
        Document {
            servers = List.copyOf(servers);
        }
    }

    private final StoredFile<Document> file;

    ServerList(DataDirectory folder) {
        file = folder.file(FILE_NAME, Document.class);
    }

    List<Entry> all() {
        return file.read().map(Document::servers).orElse(List.of());
    }

    Optional<Entry> find(String id) {
        return all().stream().filter(entry -> entry.server().id().equals(id)).findFirst();
    }

    void requireRoomFor(String id) {
        if (others(id).count() >= MAX_SERVERS) {
            throw new Refusal("Mendcast is registered in " + MAX_SERVERS + " servers already. Remove one first.");
        }
    }

    synchronized void put(Entry entry) {
        if (!all().contains(entry)) {
            file.write(new Document(
                    Stream.concat(others(entry.server().id()), Stream.of(entry)).toList()));
        }
    }

    synchronized void remove(String id) {
        if (find(id).isPresent()) {
            file.write(new Document(others(id).toList()));
        }
    }

    private Stream<Entry> others(String id) {
        return all().stream().filter(entry -> !entry.server().id().equals(id));
    }
}
