"""Walk objects, their dynamics, sampling and ergodicity. Private."""
