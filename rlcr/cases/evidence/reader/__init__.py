"""What runs in the process that `rlcr.cases.evidence.reading` starts.

Someone is waiting for that process, so it imports only what its file needs, and never Django.
"""
