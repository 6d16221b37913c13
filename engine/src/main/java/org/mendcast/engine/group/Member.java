package org.mendcast.engine.group;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.transport.Link;
import org.mendcast.engine.trust.Key;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.HostPort;

/** Everything that this household remembers about one other member. */
final class Member {
    static final long LONG_AGO = Long.MIN_VALUE / 2;

    /** People change channel, so an older card says little about what a member watches. */
    private static final long PROFILE_LIFE_NANOS = MINUTES.toNanos(5);

    /** A younger card is wrong one time in fifteen. Asking a hub again costs less than more calls in vain would. */
    private static final long NEWS_LIFE_NANOS = MINUTES.toNanos(1);

    final PeerId id;
    final Key key;
    int depth;
    Card card;
    long cardNanos = LONG_AGO;
    String name = "";
    boolean owner;

    // How to reach it.
    @Nullable
    HostPort hostName;

    List<Address> resolved = List.of();

    @Nullable
    Address lastAddress;

    @Nullable
    PeerId referrer;

    /** When the call that is under way should have been answered. */
    long overdueNanos = Long.MAX_VALUE;

    int failures;
    long retryNanos = LONG_AGO;
    Trouble trouble = Trouble.NONE;

    // What it is to us.
    boolean wanted;
    boolean acquainted;
    boolean announcedAsHub;
    long seekingUntilNanos = LONG_AGO;

    // The link, and what earlier links left behind.
    @Nullable
    Tie tie;

    long heardNanos = LONG_AGO;
    long pastRoundTripNanos;
    long pastBytesIn;
    long pastBytesOut;

    Member(PeerId id, Key key, int depth, Card card) {
        this.id = id;
        this.key = key;
        this.depth = depth;
        this.card = card;
    }

    /** Whether the link is a lasting one, which repair knows of. */
    boolean isNeighbour() {
        return tie != null && tie.lasting;
    }

    /** A link that it wants will last anyway, and so costs nothing more to rely on. */
    boolean wantsLink() {
        return tie != null && tie.stance == Tie.Stance.WANTS;
    }

    boolean isDirect() {
        return tie != null && tie.link.isDirect();
    }

    Profile profile() {
        return card.profile();
    }

    /** A neighbour reports every change, so its card is always new. */
    long cardAgeNanos(long nowNanos) {
        return isNeighbour() && requireNonNull(tie).status != null ? 0 : nowNanos - cardNanos;
    }

    boolean hasFreshProfile(long nowNanos) {
        return cardAgeNanos(nowNanos) < PROFILE_LIFE_NANOS;
    }

    boolean hasNewProfile(long nowNanos) {
        return cardAgeNanos(nowNanos) < NEWS_LIFE_NANOS;
    }

    boolean mayCall(long nowNanos) {
        return isNeighbour() || nowNanos >= retryNanos;
    }

    long roundTripNanos() {
        return tie != null && tie.link.roundTripNanos() > 0 ? tie.link.roundTripNanos() : pastRoundTripNanos;
    }

    /** Sixteen bits that stand for the member and what it watches, so that a change of channel makes it news again. */
    int digest() {
        int sum = (int) id.bits();
        for (Profile.Watch watch : profile().watches()) {
            sum += 251 * watch.service().transportStreamId() + watch.service().programNumber();
        }
        return sum & 0xFFFF;
    }

    /** The likeliest first. */
    List<Address> addresses() {
        return Stream.of(resolved.stream(), card.addresses().stream(), Stream.ofNullable(lastAddress))
                .flatMap(addresses -> addresses)
                .distinct()
                .limit(Card.MAX_ADDRESSES + 1L)
                .toList();
    }

    Contact toContact(long nowNanos) {
        int ageSeconds = (int) Math.min(0xFFFF, cardAgeNanos(nowNanos) / SECONDS.toNanos(1));
        return new Contact(key, depth, isNeighbour() && isDirect(), ageSeconds, card.seenAt(lastAddress));
    }

    Acquaintance toAcquaintance() {
        return new Acquaintance(key, depth, name, card.open(), addresses(), hostName);
    }

    MemberReport report() {
        Link link = tie == null ? null : tie.link;
        long heard = link == null ? heardNanos : link.heardNanos();
        return new MemberReport(
                id,
                name,
                owner,
                card.hub(),
                isNeighbour(),
                lastAddress != null
                        ? lastAddress
                        : addresses().stream().findFirst().orElse(null),
                hostName,
                link == null ? null : link.relay(),
                roundTripNanos(),
                heard == LONG_AGO ? OptionalLong.empty() : OptionalLong.of(heard),
                pastBytesIn + (link == null ? 0 : link.bytesIn()),
                pastBytesOut + (link == null ? 0 : link.bytesOut()),
                trouble);
    }
}
