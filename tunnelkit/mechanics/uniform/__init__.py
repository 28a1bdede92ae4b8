"""The yielded zone under uniform stress: its stresses, displacement, softening and axial stress."""
