"""Why a fact follows, and which records conflict. The reasoner is asked again about smaller and smaller parts."""
