package org.mendcast.bridge.peer;

import java.util.List;

/**
 * The household's standing, for the page and for {@code doctor}.
 *
 * @param id blank while there is no group
 * @param outsideAddresses at which members see or can call this household
 * @param open members can call it directly, so that its invitations can work
 * @param summary one plain sentence on how joining is going, or on how the household can be reached
 */
public record GroupStatus(
        State state,
        String groupName,
        String id,
        String name,
        boolean owner,
        boolean mayInvite,
        boolean hub,
        List<String> outsideAddresses,
        boolean open,
        boolean portMapped,
        int linkedMembers,
        String summary) {

    /** Where the household stands. */
    public enum State {
        NONE,
        JOINING,
        /** The inviter turned the code down. Another code can be used without leaving first. */
        REFUSED,
        MEMBER,
        REMOVED
    }
}
