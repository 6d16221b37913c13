package org.mendcast.engine.group;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MINUTES;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.trust.Invitation;
import org.mendcast.engine.trust.Membership;
import org.mendcast.engine.wire.Address;

/** What this household has to say about itself. */
final class Self {
    /** Reception counts as clean only after this long, so that bad weather does not cause a storm of statuses. */
    private static final long CLEAN_AFTER_NANOS = MINUTES.toNanos(2);

    final Reachability reachability = new Reachability();
    GroupSettings settings;

    private final Membership membership;
    private final Directory directory;
    private final Map<ServiceKey, Long> damagedNanos = new HashMap<>();
    private List<Viewing> viewings = List.of();
    private List<Integer> nameHashes = List.of();
    private List<Integer> multiplexes = List.of();
    private @Nullable Member anchor;
    private Status status;

    Self(Membership membership, Directory directory, GroupSettings settings) {
        this.membership = membership;
        this.directory = directory;
        this.settings = settings;
        this.status = new Status(false, 0, Card.openAt(List.of()), settings.name(), List.of(), null);
    }

    Status status() {
        return status;
    }

    Card card() {
        return status.card();
    }

    Profile profile() {
        return status.card().profile();
    }

    @Nullable
    Member anchor() {
        return anchor;
    }

    /** Returns whether anything changed that should be acted on at once. */
    boolean setReception(List<Viewing> watched, List<Integer> lendable, long nowNanos) {
        Map<ServiceKey, Viewing> distinct = new LinkedHashMap<>();
        watched.forEach(viewing -> distinct.putIfAbsent(viewing.service(), viewing));
        viewings = distinct.values().stream().limit(Profile.MAX_WATCHES).toList();
        nameHashes = viewings.stream()
                .map(viewing -> Profile.hashName(viewing.name()))
                .toList();
        multiplexes = lendable.stream()
                .distinct()
                .limit(Profile.MAX_MULTIPLEXES)
                .sorted()
                .toList();
        damagedNanos.keySet().retainAll(distinct.keySet());
        viewings.stream().filter(Viewing::damaged).forEach(viewing -> damagedNanos.put(viewing.service(), nowNanos));
        boolean newlyDamaged =
                viewings.stream().anyMatch(viewing -> viewing.damaged() && !isDamaged(viewing.service()));
        return newlyDamaged
                || !viewings.stream()
                        .map(Viewing::service)
                        .toList()
                        .equals(profile().services())
                || !multiplexes.equals(profile().multiplexes());
    }

    boolean isDamaged(ServiceKey service) {
        return profile().hopsTo(service) > 0;
    }

    /** @param hubs those that it has chosen, the best anchor first */
    void refresh(List<Member> hubs, long nowNanos) {
        List<Member> neighbours = directory.neighbours();
        boolean open = settings.isHub() || reachability.isOpen(this::hasAdmittedGuestsAt, nowNanos);
        // A link that is kept anyway makes the cheapest anchor.
        anchor = open
                ? null
                : Stream.of(hubs.stream(), Stream.ofNullable(anchor), neighbours.stream())
                        .flatMap(members -> members)
                        .filter(Self::canAnchor)
                        .findFirst()
                        .orElse(null);
        Card.Anchor anchorage =
                anchor == null ? null : new Card.Anchor(anchor.key, anchor.depth, requireNonNull(anchor.lastAddress));
        List<Profile.Watch> watches = new ArrayList<>();
        for (int i = 0; i < viewings.size(); i++) {
            ServiceKey service = viewings.get(i).service();
            watches.add(new Profile.Watch(service, nameHashes.get(i), hops(service, neighbours, nowNanos)));
        }
        Profile profile = new Profile(List.copyOf(watches), multiplexes);
        status = new Status(
                directory.knowsMany(),
                membership.removals().size(),
                new Card(
                        open,
                        settings.isHub(),
                        !open && reachability.portVaries(),
                        reachability.outsideAddresses(),
                        anchorage,
                        profile),
                settings.name(),
                reachability.insideAddresses(),
                settings.hostName());
    }

    private boolean hasAdmittedGuestsAt(Address outside) {
        return membership.invitations().stream()
                .filter(invitation -> !invitation.guests().isEmpty())
                .map(Invitation::address)
                .anyMatch(called -> called.port() == outside.port()
                        && (!called.isLiteral() || called.host().equals(outside.host())));
    }

    static boolean canAnchor(Member member) {
        return member.isNeighbour() && member.isDirect() && member.card.open();
    }

    private int hops(ServiceKey service, List<Member> neighbours, long nowNanos) {
        if (nowNanos - damagedNanos.getOrDefault(service, Member.LONG_AGO) > CLEAN_AFTER_NANOS) {
            return 0;
        }
        int nearest = Profile.NO_CLEAN_COPY;
        for (Member neighbour : neighbours) {
            nearest = Math.min(nearest, neighbour.profile().hopsTo(service) + 1);
        }
        return nearest;
    }
}
