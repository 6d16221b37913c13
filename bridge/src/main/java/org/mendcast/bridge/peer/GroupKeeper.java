package org.mendcast.bridge.peer;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.engine.group.Acquaintance;
import org.mendcast.engine.group.GroupNode;
import org.mendcast.engine.group.GroupSettings;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.transport.Network;
import org.mendcast.engine.trust.Cryptography;
import org.mendcast.engine.trust.InvitationCode;
import org.mendcast.engine.trust.Membership;
import org.mendcast.engine.trust.NoiseCryptography;
import org.mendcast.engine.trust.Papers;
import org.mendcast.engine.wire.HostPort;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the running group and its files in step. Its methods take the disk's time, so they are never called under the
 * engine's lock; they take that lock briefly themselves.
 */
final class GroupKeeper {
    private static final Logger LOG = LoggerFactory.getLogger(GroupKeeper.class);
    private static final String GROUP_FILE = "group file";
    private static final String MEMBERS_FILE = "members file";

    /** In a large group the neighbours change all day, and a memory card wears out. */
    private static final long MEMBERS_SAVE_GAP_NANOS = MINUTES.toNanos(10);

    private static final long RETRY_GAP_NANOS = SECONDS.toNanos(10);

    private final Node node;
    private final PeerLinks links;
    private final Network network;
    private final Supplier<GroupSettings> settings;
    private final Runnable onChange;
    private final GroupFiles files;
    private final Cryptography crypto = new NoiseCryptography();
    private final AtomicBoolean unsaved = new AtomicBoolean();
    private @Nullable String leftInvitation;
    private @Nullable MembersDocument savedMembers;
    private long membersSavedNanos;
    private long retryNanos = Long.MIN_VALUE;

    /** {@code onChange} is called under the engine's lock when a group is entered, left or in need of saving. */
    GroupKeeper(Node node, PeerLinks links, Network network, Supplier<GroupSettings> settings, Runnable onChange) {
        this.node = node;
        this.links = links;
        this.network = network;
        this.settings = settings;
        this.onChange = onChange;
        this.files = new GroupFiles(node.folder());
    }

    /** Asks the running group something, if there is one. */
    <T> Optional<T> ask(Function<GroupNode, T> question) {
        return node.engine().call(now -> Optional.ofNullable(links.group()).map(question));
    }

    /** Whether another process has written the group's file. This costs one look at the folder. */
    synchronized boolean isBehindFile() {
        return files.hasChanged();
    }

    /** Takes in what {@code invite} has written, and stores what has changed here. Trouble is reported, not thrown. */
    synchronized void synchronise() {
        if (files.hasChanged() || (unsaved.get() && node.engine().nowNanos() >= retryNanos)) {
            try {
                change(now -> true);
                node.problems().clear(GROUP_FILE);
            } catch (Refusal trouble) {
                retryNanos = node.engine().nowNanos() + RETRY_GAP_NANOS;
                node.problems().report(GROUP_FILE, trouble.getMessage());
            }
        }
        saveMembers(false);
    }

    /** Makes a change under the engine's lock to the group as the file has it, and stores the result. */
    synchronized <T> T change(LongFunction<T> action) {
        return files.exclusively(() -> {
            takeIn(files.read());
            T result = Invitations.refusing(() -> node.engine().call(action));
            if (unsaved.getAndSet(false)) {
                save();
            }
            return result;
        });
    }

    private void takeIn(GroupDocument document) {
        Papers stored = document.decode().orElse(null);
        Optional<PeerId> running = ask(GroupNode::self);
        if (stored == null) {
            leftInvitation = document.leftInvitation();
        } else if (running.equals(Optional.of(stored.linkKeys().shared().id()))) {
            node.engine()
                    .run(now -> stored.invitations()
                            .forEach(requireNonNull(links.group()).membership()::adopt));
        } else if (!unsaved.get()) {
            List<Acquaintance> known = readMembers(stored.linkKeys().shared().id());
            node.engine().run(now -> enter(stored, known, now));
        }
    }

    private void save() {
        try {
            files.write(ask(group -> group.membership().papers())
                    .map(GroupDocument::of)
                    .orElseGet(() -> new GroupDocument(null, leftInvitation)));
        } catch (Refusal failure) {
            unsaved.set(true);
            throw failure;
        }
    }

    private void enter(Papers papers, List<Acquaintance> known, long nowNanos) {
        Membership membership = new Membership(crypto, papers, () -> {
            unsaved.set(true);
            onChange.run();
        });
        GroupNode group = links.enter(membership, settings.get(), network, nowNanos);
        group.recall(known);
        for (HostPort name : group.namesToResolve()) {
            Addresses.literal(name).ifPresent(address -> group.onResolved(name, List.of(address), nowNanos));
        }
        onChange.run();
    }

    /** Only within {@link #change}. */
    GroupNode found(String name, long nowNanos) {
        enter(Papers.found(crypto, name), List.of(), nowNanos);
        unsaved.set(true);
        return requireNonNull(links.group());
    }

    /** @param fromSettings the code stands in the settings, and so comes again at every start */
    void join(InvitationCode code, boolean fromSettings) {
        change(now -> {
            GroupNode group = links.group();
            boolean spent = fromSettings && code.secret().id().equals(leftInvitation);
            if (spent || (group != null && staysIn(group.membership(), code, fromSettings))) {
                return false;
            }
            enter(Papers.applyWith(crypto, code), List.of(), now);
            unsaved.set(true);
            LOG.info("Joining a group through {}.", code.address());
            return true;
        });
    }

    private static boolean staysIn(Membership membership, InvitationCode code, boolean fromSettings) {
        boolean sameCode = code.equals(membership.joinedWith());
        if (membership.isRemoved() && sameCode && !fromSettings) {
            throw new Refusal("This household was removed after it used that invitation. Ask for a new one.");
        }
        if (membership.credentials() == null || membership.isRemoved()) {
            return sameCode;
        }
        if (!membership.group().equals(code.group())) {
            throw new Refusal("The invitation is for another group than the one that this household is in."
                    + " Leave that group first, on the page.");
        }
        return true;
    }

    void leave() {
        change(now -> {
            GroupNode group = links.group();
            if (group != null) {
                InvitationCode code = group.membership().joinedWith();
                leftInvitation = code == null ? null : code.secret().id();
                links.leave(now);
                unsaved.set(true);
                onChange.run();
            }
            return true;
        });
        saveMembers(true);
    }

    private List<Acquaintance> readMembers(PeerId self) {
        try {
            savedMembers = files.members().read().orElse(null);
            return savedMembers == null ? List.of() : savedMembers.knownTo(self);
        } catch (Refusal damaged) {
            node.problems().report(MEMBERS_FILE, damaged.getMessage());
            return List.of();
        }
    }

    synchronized void saveMembers(boolean now) {
        MembersDocument members = node.engine().call(unused -> {
            GroupNode group = links.group();
            return MembersDocument.of(links.self(), group == null ? List.of() : group.acquaintances());
        });
        boolean nothingToSave = savedMembers == null ? members.members().isEmpty() : members.equals(savedMembers);
        boolean full = savedMembers != null && savedMembers.members().size() >= GroupNode.MAX_ACQUAINTANCES;
        long nowNanos = node.engine().nowNanos();
        if (nothingToSave || (full && !now && nowNanos - membersSavedNanos < MEMBERS_SAVE_GAP_NANOS)) {
            return;
        }
        savedMembers = members;
        membersSavedNanos = nowNanos;
        try {
            files.members().write(members);
            node.problems().clear(MEMBERS_FILE);
        } catch (Refusal failure) {
            node.problems().report(MEMBERS_FILE, failure.getMessage());
        }
    }
}
