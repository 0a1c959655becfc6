from django.urls import path

from recovery.allowances.allocations import views as allocations
from recovery.allowances.claims import views as claims

VERSION = "allowances/claims/<slug:ref>/versions/<int:number>/"

app_name = "allowances"
urlpatterns = [
    path("allowances/", claims.claims, name="claims"),
    path("allowances/new/", claims.new_claim, name="new"),
    path("allowances/templates/<str:name>", claims.template, name="template"),
    path(VERSION, claims.version, name="version"),
    path(f"{VERSION}progress/", claims.progress, name="progress"),
    path(f"{VERSION}workbook/", claims.workbook, name="workbook"),
    path("allowances/allocations/", allocations.allocations, name="allocations"),
    path("allowances/allocations/<int:pk>/", allocations.allocation, name="allocation"),
    path("allowances/allocations/<int:pk>/workbook/", allocations.allocation_workbook, name="allocation_workbook"),
    path("allowances/statements/", allocations.statements, name="statements"),
    path("allowances/statements/<int:pk>/", allocations.statement, name="statement"),
    path("allowances/statements/<int:pk>/csv/", allocations.statement_csv, name="statement_csv"),
]
