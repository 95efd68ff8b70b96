"""Can these specs hold together?"""
