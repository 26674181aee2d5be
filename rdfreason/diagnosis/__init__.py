"""Why a fact follows, and which records conflict, found by asking the reasoner about ever smaller parts."""
