package org.mendcast.engine.group;

/** Why there is no link to a member. */
public enum Trouble {
    /** None has been tried, or needed. */
    NONE,
    /** Its Mendcast said that it was stopping. */
    STOPPED,
    /** It has all the links that it can take. */
    FULL,
    /** A link was up, and then nothing came back. */
    WENT_SILENT,
    /** No address is known for it, or its host name does not resolve. */
    NO_ADDRESS,
    /** It answered neither directly nor through other members. */
    NO_ANSWER,
    /** It did not answer directly, and there was no member to relay. */
    NO_ANSWER_AND_NO_RELAY
}
