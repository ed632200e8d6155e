/** Each stops the arms and ends the program. Ctrl-Z is among them, since a suspended program could not watch the arms. */
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGTSTP'] as const;
