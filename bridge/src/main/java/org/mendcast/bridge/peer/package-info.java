/** The household's group: its UDP socket, its stored keys, and what the page and commands ask of it. */
@NullMarked
package org.mendcast.bridge.peer;

import org.jspecify.annotations.NullMarked;
