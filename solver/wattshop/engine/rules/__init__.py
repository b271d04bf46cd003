"""The shop's rules as arithmetic: calendars, capacities, changeovers, transport and energy."""
