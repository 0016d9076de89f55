"""The hooks, the small types that they return, and finding and loading plugins."""
