package org.mendcast.bridge.peer;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.group.Acquaintance;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.trust.Credentials;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.Fields;
import org.mendcast.engine.wire.HostPort;
import org.mendcast.engine.wire.MalformedException;

/**
 * The contents of {@code members.json}: whom to call after a restart. It changes often and can be lost, so it is kept
 * apart from the keys.
 *
 * @param self the identity that knew these members
 */
record MembersDocument(String self, List<StoredMember> members) {
    MembersDocument {
        requireNonNull(self);
        members.forEach(StoredMember::decode);
    }

    static MembersDocument of(PeerId self, List<Acquaintance> acquaintances) {
        return new MembersDocument(
                self.toString(),
                acquaintances.stream()
                        .map(StoredMember::of)
                        .sorted(Comparator.comparing(StoredMember::key))
                        .toList());
    }

    List<Acquaintance> knownTo(PeerId id) {
        return self.equals(id.toString())
                ? members.stream().map(StoredMember::decode).toList()
                : List.of();
    }

    record StoredMember(
            String key,
            int depth,
            String name,
            boolean open,
            List<String> addresses,
            @Nullable String hostName) {

        static StoredMember of(Acquaintance member) {
            return new StoredMember(
                    GroupDocument.hex(member.key()),
                    member.depth(),
                    member.name(),
                    member.open(),
                    member.addresses().stream().map(Address::toString).toList(),
                    member.hostName() == null ? null : member.hostName().toString());
        }

        Acquaintance decode() {
            if (depth < 1 || depth > Credentials.MAX_DEPTH) {
                throw new MalformedException("a depth of " + depth);
            }
            return new Acquaintance(
                    GroupDocument.key(key),
                    depth,
                    Fields.cleanName(name),
                    open,
                    addresses.stream()
                            .map(text ->
                                    Addresses.literal(HostPort.parse(text, 0)).orElseThrow())
                            .toList(),
                    hostName == null ? null : HostPort.parse(hostName, 0));
        }
    }
}
