"""`autoseg mcp`: the screen as tools for an AI agent. It needs the extra `mcp`."""
